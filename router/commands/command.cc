#include "router/commands/command.h"

#include "libuf/base/text.h"

namespace uf {
namespace {

Job<> keep_reply(Job<Reply> job, std::shared_ptr<Reply> reply) { *reply = co_await job; }

}  // namespace

size_t bytes_in(const Reply& reply) {
  size_t bytes = sizeof(Reply) + reply.text.size();
  for (const Reply& element : reply.elements) bytes += bytes_in(element);
  return bytes;
}

Error reply_too_large() {
  return {ErrorKind::kLimit, "the reply would exceed 64 MiB; ask for less at once"};
}

void Call::spend(size_t bytes) const {
  reply_bytes += bytes;
  if (reply_bytes > kMaxReplyBytes) throw reply_too_large();
}

Reply Call::defer_to(std::function<Progress(Reply&)> work) {
  environment.wake();
  tasks->start([waiter = std::weak_ptr(defer()), work = std::move(work)] {
    const LaterReply reply = waiter.lock();
    if (!reply) return Progress::kDone;
    Reply result;
    try {
      if (const Progress progress = work(result); progress != Progress::kDone) return progress;
    } catch (const Error& error) {
      result = Reply::error(error);
    }
    *reply = std::move(result);
    return Progress::kDone;
  });
  return {};
}

Reply Call::answer_with(Job<Reply> job, const GraphWiring& with) {
  const auto result = std::make_shared<Reply>();
  if (in_transaction) {
    *result = job.run_unbroken();
  } else if (const Jobs::Handle outcome = with.jobs.start(keep_reply(std::move(job), result));
             !outcome->is_done) {
    return defer_to([result, outcome, &with, &statistics = statistics,
                     append = std::optional<uint64_t>()](Reply& reply) mutable {
      if (!outcome->is_done) return Progress::kWaiting;
      if (!append) append = with.commits.barrier(false);
      if (with.commits.appends_done() < *append) return Progress::kWaiting;
      if (outcome->error) statistics.note(*outcome->error, with.environment.now());
      reply = outcome->error ? Reply::error(*outcome->error) : std::move(*result);
      return Progress::kDone;
    });
  } else if (outcome->error) {
    throw Error(*outcome->error);
  }
  reply_bytes += bytes_in(*result);
  return std::move(*result);
}

uint64_t Arguments::number(size_t arg, std::string_view what) const {
  if (arg >= args.size()) fail("{} is missing", what);
  const auto value = parse_unsigned(args[arg]);
  if (!value) fail("{} must be a whole number, not {}", what, quote(args[arg]));
  return *value;
}

NodeId Arguments::node(size_t arg) const {
  const uint64_t id = number(arg, "the node");
  if (id >= kMaxNodes) fail("there is no node {}", id);
  return static_cast<NodeId>(id);
}

size_t Arguments::page_entries(size_t arg) const {
  constexpr uint64_t kMaxPageEntries = 100'000;
  const uint64_t count = number(arg, "COUNT");
  if (count == 0) fail("COUNT must be at least 1");
  return std::min(count, kMaxPageEntries);
}

bool Arguments::has_word(size_t arg, std::string_view word) const {
  return arg < args.size() && equal_ignoring_case(args[arg], word);
}

bool Arguments::is_dry_run(size_t arg) const {
  if (arg < args.size() && (!has_word(arg, "DRYRUN") || arg + 1 < args.size())) reject(arg);
  return arg < args.size();
}

void Arguments::reject(size_t arg) const { fail("syntax error at {}", quote(args[arg])); }

Words Command::key_range(Words args) const {
  if (keys == kAllKeys || keys == kKeysAndValues) return args;
  if (keys == kFirstKey) return args.first(1);
  if (keys == kTwoKeys) return args.first(std::min<size_t>(2, args.size()));
  for (size_t i = 0; keys == kKeysLast && i < args.size(); i += 2) {
    if (equal_ignoring_case(args[i], "KEYS")) return args.subspan(i + 1);
  }
  return {};
}

void Command::add_keys(Words args, std::vector<std::string_view>& to) const {
  args = key_range(args);
  for (size_t i = 0; i < args.size(); i += keys == kKeysAndValues ? 2 : 1) to.push_back(args[i]);
}

Reply page_reply(uint64_t cursor, Reply entries) {
  Reply page = Reply::array({Reply::string(std::to_string(cursor))});
  page.elements.push_back(std::move(entries));
  return page;
}

}  // namespace uf

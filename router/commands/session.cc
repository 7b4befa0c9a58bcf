#include "router/commands/session.h"

#include "libuf/base/text.h"
#include "libuf/wire/client_messages.h"
#include "router/catalog/guards.h"

namespace uf {
namespace {

using enum Command::Flag;

constexpr size_t kMaxWaitingReplies = 16'384;
constexpr size_t kMaxWaitingReplyBytes = 8 << 20;
constexpr size_t kPushBytes = 3 * sizeof(Reply);  // A verb, a name and a count.
constexpr size_t kMostKeysFoundSingly = 8;        // A pipeline has prefetched so few already.

}  // namespace

Session::Session(Router& router, const Access& access, std::function<void()> on_progress,
                 std::optional<Address> resp_address)
    : router_(router),
      peer_{access, access.secret.empty() ? Rights::kWrite : Rights::kNone,
            ++router.statistics().sessions_ever, std::move(resp_address)},
      on_progress_(std::move(on_progress)) {
  router.attach(*this);
  router.statistics().operations.resize(all_commands().size());
}

Session::~Session() { router_.detach(*this); }

bool Session::offer(Words words, const Upcoming& upcoming) {
  if (refusal_) {
    ++refused_commands_;
    return true;
  }
  if (peer_.is_leaving || is_blocked() || slots_.size() >= kMaxWaitingReplies ||
      slot_bytes_ >= kMaxWaitingReplyBytes)
    return false;
  const Command* command = find_command(words[0]);
  held_back_ = !preparation_.has_begun() && !preparation_.is_waiting() && must_wait(command);
  std::optional<Error> refusal;
  try {
    check_allowed(command, words);
    is_loading_ = !held_back_ && !is_prepared(*command, words.subspan(1), upcoming);
  } catch (const Error& error) {
    refusal = error;
    held_back_ = is_loading_ = false;
  }
  if (is_loading_ && !loading_since_) loading_since_ = router_.environment().now();
  if (held_back_ || is_loading_) {
    wait();
    return false;
  }

  Slot& slot = slots_.push();
  slot.command = command;
  slot.started = std::exchange(loading_since_, std::nullopt).value_or(router_.environment().now());
  try {
    if (refusal) throw Error(*refusal);
    dispatch(slot, words);
  } catch (const Error& error) {
    slot.reply = Reply::error(error);
    router_.statistics().note(error, slot.started);
    if (transaction_) transaction_->doomed = true;
  }
  preparation_.reset();
  slot.resp3 = peer_.speaks_resp3;
  slot.bytes += sizeof(Reply) * slot.reply.elements.size();
  if (slot.pushes) slot.bytes += kPushBytes * slot.reply.elements.size();
  if (slot.index_reads) make_room_for_index_values(slot);
  slot_bytes_ += slot.bytes;
  if (!is_ready(slot, router_.store())) wait();
  return true;
}

// The values may turn out to be as large as a reply can be. So this client's next command waits for
// them, and so do later reads on those nodes, whose answers would have to share one response with
// them: an empty read that is expected to be that large ends the request.
void Session::make_room_for_index_values(Slot& slot) {
  slot.index_reads->bytes_left = kMaxReplyBytes - std::min(slot.bytes, kMaxReplyBytes);
  slot.bytes = kMaxReplyBytes;
  for (const NodeId node : slot.index_reads->nodes)
    router_.serving_store().cluster.read(node, {}, kMaxReplyBytes, [](Answer&) {});
}

bool Session::needs_store(Words words) const {
  const Command* command = find_command(words[0]);
  if (command == nullptr || peer_.rights == Rights::kNone || refusal_ || peer_.only_listens())
    return false;
  return !command->is(kStandalone) || (command->name == "EXEC" && transaction_);
}

bool Session::is_blocked() const {
  if (slots_.empty()) return false;
  const Slot& last = slots_[slots_.size() - 1];
  return !last.awaited.empty() && last.command->is(kBlocks);
}

void Session::refuse(const Error& error) {
  slots_.push().reply = Reply::error(error);
  router_.statistics().note(error, router_.environment().now());
  leave();
}

void Session::refuse_the_rest(const Error& error) {
  refusal_ = Reply::error(error);
  router_.statistics().note(error, router_.environment().now());
}

bool Session::must_wait(const Command* command) const {
  if (command == nullptr) return false;
  const bool writes =
      transaction_ ? command->name == "EXEC" && transaction_->writes : command->is(kWrites);
  return writes && router_.store() != nullptr && router_.store()->writers_must_wait();
}

// A transaction whose keys cannot be loaded fails as a whole.
bool Session::is_prepared(const Command& command, Words args, const Upcoming& upcoming) {
  Store* store = router_.store();
  if (store == nullptr || (transaction_ && (command.name != "EXEC" || transaction_->doomed)))
    return true;
  try {
    if (transaction_ ? transaction_->writes : command.is(kWrites))
      store->cache.check_room_for_writers();
    return transaction_ ? preparation_.is_ready(*store, transaction_->commands, upcoming)
                        : preparation_.is_ready(*store, command, args, upcoming);
  } catch (const Error&) {
    ++router_.statistics().unprepared;
    transaction_.reset();
    throw;
  }
}

void Session::check_allowed(const Command* command, Words words) const {
  if (peer_.rights == Rights::kNone && (command == nullptr || !command->is(kOpen))) {
    fail(ErrorKind::kNoAuth,
         "this store needs a secret; send AUTH, or give ufctl --secret-file or UF_SECRET");
  }
  if (command == nullptr) fail("unknown command {}", quote(words[0]));
  if (words.size() - 1 < command->least_args || words.size() - 1 > command->most_args) {
    fail("wrong number of arguments for {}", command->name);
  }
  if (peer_.only_listens() && !command->is(kForListeners)) {
    fail("{} is not allowed while subscribed in RESP2; unsubscribe, or use another connection",
         command->name);
  }
  if (peer_.rights != Rights::kWrite && command->is(kWrites | kAdministers)) {
    fail(ErrorKind::kDenied, "the read-only secret does not allow {}", command->name);
  }
}

void Session::dispatch(Slot& slot, Words words) {
  const Command& command = *slot.command;
  if (command.run == nullptr) return control_transaction(slot);
  if (transaction_ && command.name != "QUIT") {
    queue(command, words);
    slot.reply = Reply::status("QUEUED");
    slot.command = nullptr;
    return;
  }
  if (command.is(kWrites)) check_writable(router_.serving_store());
  slot.reply = run(command, words.subspan(1), slot, kWholeReply);
}

void Session::check_writable(Store& store) const {
  if (!store.commits.full()) return;
  fail(ErrorKind::kUnavailable,
       "the journal holds all the {} MiB that it may keep for the nodes; {}",
       store.tuning.backlog_bytes >> 20, store.cluster.outage({}));
}

void Session::queue(const Command& command, Words words) {
  if (command.is(kNotInMulti)) fail("{} is not allowed inside MULTI", command.name);
  if (!command.is(kStandalone)) router_.serving_store();
  if (transaction_->doomed) return;
  Batch& queued = transaction_->commands.add(words[0]);
  for (const std::string_view word : words.subspan(1)) queued.arg(word);
  transaction_->writes |= command.is(kWrites);
  if (queued.bytes() > kMaxRequestBytes)
    fail(ErrorKind::kLimit, "a transaction has at most 64 MiB");
}

void Session::control_transaction(Slot& slot) {
  const std::string_view name = slot.command->name;
  slot.reply = ok();
  if (name == "MULTI") {
    if (transaction_) fail("MULTI calls can not be nested");
    transaction_ = Transaction();
    return;
  }
  if (!transaction_) fail("{} without MULTI", name);
  const Transaction transaction = *std::exchange(transaction_, std::nullopt);
  if (name == "DISCARD") return;
  if (transaction.doomed) {
    router_.serving_store();
    slot.reply = {Reply::Type::kError, 0,
                  "EXECABORT Transaction discarded because of previous errors."};
    return;
  }
  if (transaction.writes) check_writable(router_.serving_store());
  slot.reply = Reply::array();
  std::vector<std::string_view> words;
  for (size_t i = 0; i < transaction.commands.size(); ++i) {
    words_of(transaction.commands, i, words);
    slot.reply.elements.push_back(
        run(*find_command(words[0]), std::span(words).subspan(1), slot, i));
  }
}

// The one place where a command's keys become items, before its handler runs. A write checks its
// keys itself, since UF.MUNION refuses pair by pair.
Items Session::look_up_keys(const Command& command, Words args, const Catalog& catalog) {
  Keys keys = command.key_range(args);
  if (command.keys == Command::kKeysAndValues) {
    keys_.clear();
    command.add_keys(args, keys_);
    keys = keys_;
  }
  if (!command.is(kWrites)) std::ranges::for_each(keys, check_key);
  items_.resize(keys.size());
  if (keys.size() <= kMostKeysFoundSingly) {
    for (size_t i = 0; i < keys.size(); ++i) items_[i] = catalog.find(keys[i]);
  } else {
    catalog.find_all(keys, items_);
  }
  return items_;
}

// Even a refusal waits for the barrier, since it too can reveal a write.
Reply Session::run(const Command& command, Words args, Slot& slot, size_t place) {
  Store* store = command.is(kStandalone) ? router_.store() : &router_.serving_store();
  const uint64_t effects_before = store != nullptr ? store->entry.effect_count() : 0;
  Call call{{args},
            peer_,
            router_.environment(),
            router_.statistics(),
            store != nullptr ? &store->tasks : nullptr,
            slot.bytes,
            slot.index_reads,
            place != kWholeReply,
            preparation_.load(),
            preparation_.hold(),
            command.key_range(args)};
  Reply reply;
  try {
    call.spend(0);
    if (command.keys != Command::kNoKeys) call.items = look_up_keys(command, args, store->catalog);
    if (store != nullptr) store->cache.count_keys_named(call.items.size());
    reply = command.run(call, router_);
    if (call.later) slot.awaited.emplace_back(place, std::move(call.later));
  } catch (const Error& error) {
    reply = Reply::error(error);
    router_.statistics().note(error, slot.started);
  }
  if (call.in_transaction || command.is(kWrites)) slot.bytes += reply.text.size();
  slot.wrote |= command.is(kWrites | kAdministers) || command.name == "UF.CONFIG";
  slot.pushes = call.pushes;
  if (store == nullptr) return reply;
  if (call.reply_if_deposed && router_.is_replicated()) {
    slot.append = std::max(slot.append, store->commits.barrier(false));
    if (!call.in_transaction) slot.reply_if_deposed = std::move(call.reply_if_deposed);
  }
  if (command.is(kReports)) slot.append = std::max(slot.append, store->commits.report_barrier());
  if (command.is(kStandalone)) return reply;
  if (store->entry.effect_count() != effects_before) store->commits.note_client_write();
  slot.append = std::max(slot.append, store->commits.barrier(command.is(kSeesMoves)));
  if (slot.awaited.empty() && slot.append <= store->commits.appends_done())
    store->note_quick_reply(slot.started);
  return reply;
}

}  // namespace uf

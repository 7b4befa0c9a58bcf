#include "libuf/client/channel.h"

#include <algorithm>
#include <map>
#include <thread>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "libuf/client/harmless_commands.h"
#include "libuf/client/turned_away.h"
#include "libuf/net/access.h"
#include "libuf/net/name_lookup.h"
#include "libuf/wire/client_messages.h"
#include "libuf/wire/frame.h"

namespace uf {
namespace {

using namespace std::chrono_literals;

constexpr auto kRetryPause = 50ms;
// With other routers to try, one that is paused or cut off gets no longer than this to greet.
constexpr Channel::Clock::duration kGreetingTime = 1s;

// A command that is not known to be harmless counts as a write.
bool may_write(const Batch& batch) {
  std::vector<std::string_view> words;
  for (size_t command = 0; command < batch.size(); ++command) {
    words_of(batch, command, words);
    const auto named = [&](std::string_view read) { return equal_ignoring_case(read, words[0]); };
    if (std::ranges::none_of(kHarmlessCommands, named)) return true;
  }
  return false;
}

// One error with what went wrong at each address, so that the last one tried does not get the
// blame.
[[noreturn]] void fail_at_all(const std::map<std::string, std::string>& problems) {
  std::string message;
  for (const auto& [address, problem] : problems)
    message += (message.empty() ? "" : "; ") + problem;
  throw Error(ErrorKind::kUnavailable, message);
}

void check_size(const Batch& batch) {
  if (batch.bytes() > kMaxRequestBytes) {
    fail(ErrorKind::kLimit, "a request of {} bytes is over the limit of 64 MiB", batch.bytes());
  }
}

}  // namespace

Channel::Channel(ClientOptions options) : options_(std::move(options)) {
  if (options_.addresses.empty()) fail("a client needs the address of a router");
  for (const std::string& address : options_.addresses) Address::parse(address);
  tls_ = Access{.tls_ca_file = options_.tls_ca_file}.client_tls();
  address_ = options_.addresses[0];
}

Channel::Channel(std::function<int()> open_descriptor)
    : options_{.timeout = {}},
      open_descriptor_(std::move(open_descriptor)),
      address_("the embedded store") {}

Channel::Clock::time_point Channel::deadline(std::chrono::milliseconds extra_time) const {
  constexpr std::chrono::milliseconds kForever = 24h * 365 * 10;
  return Clock::now() +
         (options_.timeout == 0ms ? kForever : std::min(options_.timeout, kForever)) +
         std::min(extra_time, kForever);
}

std::vector<Reply> Channel::exchange(const Batch& batch, std::chrono::milliseconds extra_time) {
  if (!unanswered_.empty()) fail("receive the replies to all sent batches before another call");
  check_size(batch);
  if (batch.empty()) return {};
  const auto end = deadline(extra_time);
  std::optional<Clock::time_point> give_up;
  const auto may_retry = [&] {
    if (!give_up) give_up = std::min(end, Clock::now() + options_.reconnect_for);
    return Clock::now() + kRetryPause < *give_up;
  };
  for (;; std::this_thread::sleep_for(kRetryPause)) {
    ensure_connected(end);
    try {
      transmit(batch);
      std::vector<Reply> replies = await(end);
      if (!std::ranges::all_of(replies, is_turned_away) || !may_retry()) return replies;
      turn_to(replies[0].text);
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::kUnavailable || !may_retry()) throw;
    }
  }
}

void Channel::send(const Batch& batch) {
  check_size(batch);
  if (unanswered_.empty()) {
    // A pipeline cannot be sent again, so it starts only on a router that leads.
    ensure_connected(deadline());
    if (!leads_) exchange(Batch().add("UF.READY"))[0].check();
    leads_ = true;
  }
  transmit(batch);
  const auto sent = [&] { return connection_->unsent_bytes() == 0 || broken(); };
  if (!loop_.run_until(sent, deadline())) break_off("it took in nothing in time");
}

std::vector<Reply> Channel::receive() {
  if (unanswered_.empty()) fail("there is no sent batch to receive");
  std::vector<Reply> replies = await(deadline());
  if (std::ranges::any_of(replies, is_turned_away)) leads_ = false;
  return replies;
}

void Channel::ensure_connected(Clock::time_point deadline) {
  loop_.run_ready();  // Notices a connection that was closed while it was idle.
  if (connection_ && !broken()) return;
  const auto give_up = std::min(deadline, Clock::now() + options_.reconnect_for);
  const size_t routers = options_.addresses.size();
  std::map<std::string, std::string> problems;
  for (size_t tries = 1;; ++tries) {
    const std::string tried = address_;
    // Half of the time is left to the routers that have not had a try.
    const Clock::duration time = (deadline - Clock::now()) / (tries < routers ? 2 : 1);
    try {
      connect(Clock::now() + (routers > 1 ? std::min(time, kGreetingTime) : time));
      problems.erase(tried);
      // With a choice, the leader is the better one even for commands that a standby answers.
      if (leads_ || tries >= 2 * routers - 1) return;
      turn_to({});
    } catch (const Error& error) {
      connection_.reset();
      if (error.kind() != ErrorKind::kUnavailable) throw;
      // A try that the deadline cut short tells less than an earlier one.
      if (Clock::now() < deadline || !problems.contains(tried)) problems[tried] = error.message();
      if (tries < routers) continue;
      if (Clock::now() + kRetryPause >= give_up) fail_at_all(problems);
      std::this_thread::sleep_for(kRetryPause);
    }
  }
}

void Channel::connect(Clock::time_point deadline) {
  damage_.clear();
  replies_.clear();
  connection_ =
      std::make_unique<Connection>(open_descriptor_ ? adopt(loop_, open_descriptor_())
                                                    : dial(loop_, Address::parse(address_), tls_),
                                   [this] { on_change(); });
  Batch greeting;
  if (!options_.secret.empty()) greeting.add({"AUTH", options_.secret});
  transmit(greeting.add("UF.READY"));
  const std::vector<Reply> replies = await(deadline);
  leads_ = !replies.back().is_error();
  for (const Reply& reply : replies) {
    if (reply.text.starts_with("NOAUTH ")) reply.check();
  }
}

void Channel::transmit(const Batch& batch) {
  unanswered_.push_back({batch.size(), may_write(batch)});
  put_client_request(connection_->output(), batch);
  connection_->flush();
}

std::vector<Reply> Channel::await(Clock::time_point deadline) {
  const size_t count = unanswered_.front().replies;
  loop_.run_until([&] { return replies_.size() >= count || broken(); }, deadline);
  if (replies_.size() < count) {
    if (!damage_.empty()) break_off(damage_);
    const bool is_looking_up = connection_->stage() == Socket::Stage::kLookingUp;
    if (!broken()) break_off(is_looking_up ? kSlowNameProblem : "no reply came in time");
    if (!connection_->is_open()) break_off(connection_->reason());
    break_off(fmt::format("the connection ended ({})", connection_->reason()));
  }
  std::vector<Reply> result(std::move_iterator(replies_.begin()),
                            std::move_iterator(replies_.begin() + count));
  replies_.erase(replies_.begin(), replies_.begin() + count);
  unanswered_.pop_front();
  return result;
}

void Channel::break_off(std::string_view reason) {
  const bool wrote = std::ranges::any_of(unanswered_, &Unanswered::writes);
  const std::string message = fmt::format("cannot reach the router at {}: {}", address_, reason);
  unanswered_.clear();
  turn_to({});
  if (wrote) throw Error(ErrorKind::kUnknownOutcome, message);
  throw Error(damage_.empty() ? ErrorKind::kUnavailable : ErrorKind::kInvalid, message);
}

// Reading goes on while a batch is being sent, or both sides could wait for the other to read.
void Channel::on_change() {
  try {
    while (const auto frame = first_frame(connection_->input(), FrameKind::kClient, UINT32_MAX)) {
      decode_client_response(*frame, replies_);
      connection_->consume(frame->size());
    }
    connection_->read_more();
  } catch (const Error& error) {
    damage_ = error.message();
  }
}

bool Channel::broken() const {
  return connection_->failed() || connection_->input_ended() || !damage_.empty();
}

// Drops the connection and picks the next router: the one that a NOTLEADER error names, if any.
void Channel::turn_to(std::string_view refusal) {
  connection_.reset();
  if (open_descriptor_) return;
  const std::vector<std::string> words = split_at(refusal, ' ');
  const bool named =
      words.size() > 1 && words[0] == "NOTLEADER" && words[1].find(':') != std::string::npos;
  address_ = named ? words[1] : options_.addresses[++turn_ % options_.addresses.size()];
}

}  // namespace uf

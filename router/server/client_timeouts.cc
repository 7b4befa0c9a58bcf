// What a connection does about a client that has fallen silent.

#include "libuf/base/text.h"
#include "router/server/client_connection.h"

namespace uf {
namespace {

constexpr auto kClosingTime = 2s;
// A client that reads while it sends is only slowed down by a full budget. One that has read
// nothing for this long is taken to be blocked in sending, which waiting does not cure.
constexpr uint64_t kDeadlockSeconds = 5;

}  // namespace

bool ClientConnection::check_timeouts() {
  const auto now = Clock::now();
  if (closing_since_) return now - *closing_since_ <= kClosingTime;
  // One that has stopped sending may well be gone, and its command may wait forever.
  if (connection_.input_ended() && session_.is_blocked())
    return now - connection_.last_progress() <= kClosingTime;

  const uint64_t stall_seconds = pool_.limits.stall_seconds;
  if (!takes_commands() && !may_read_ahead()) {
    if (is_silent_for(std::min(stall_seconds, kDeadlockSeconds))) refuse_pipeline();
    return true;
  }
  const auto stalled = [&](std::string_view how) {
    return Error(ErrorKind::kLimit,
                 fmt::format("the client {} for {} s (--stall-seconds)", how, stall_seconds));
  };
  if (connection_.unsent_bytes() > 0) {
    if (!is_silent_for(stall_seconds)) return true;
    // No error can reach it behind the replies that it does not read.
    const Error error = stalled("left its replies unread");
    pool_.router.statistics().note(error, pool_.router.environment().now());
    log_refusal(error);
    return false;
  }
  if (wants_input_ && !connection_.input().empty()) {
    if (is_silent_for(stall_seconds)) refuse(stalled("left a request unfinished"));
    return true;
  }
  if (session_.peer().rights == Rights::kNone || !connection_.is_open())
    return !is_silent_for(stall_seconds);
  return !session_.idle() || is_subscriber() || !wants_input_ ||
         !is_silent_for(pool_.limits.idle_seconds);
}

// Never, for 0 seconds.
bool ClientConnection::is_silent_for(uint64_t seconds) const {
  const auto silence = Clock::now() - std::max(connection_.last_progress(), last_read_ahead_);
  return seconds != 0 && silence > std::chrono::seconds(seconds);
}

// The client reads only once it has sent all, and then expects a reply to each command. Running any
// later command would leave a hole in the pipeline, perhaps where its MULTI was.
void ClientConnection::refuse_pipeline() {
  const Error error(
      ErrorKind::kLimit,
      "not run, as too many requests wait behind unread replies; send shorter pipelines");
  session_.refuse_the_rest(error);
  log_refusal(error);
  is_dismissed_ = true;
}

void ClientConnection::log_refusal(const Error& error) {
  const Peer& peer = session_.peer();
  pool_.log_refusal(
      fmt::format("client {}{}", peer.id, peer.name.empty() ? "" : " " + quote(peer.name)), error);
}

}  // namespace uf

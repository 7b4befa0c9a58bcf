#include "router/server/client_connection.h"

#include "libuf/wire/frame.h"

namespace uf {
namespace {

constexpr size_t kCommandsPerRead = 32;
constexpr size_t kWordsPerTurn = 2048;
// Many Redis clients send a whole pipeline before they read, so a lone connection gets much room.
constexpr size_t kMaxUnsentBytes = 32 << 20;
constexpr size_t kMaxUnsentBytesInAll = 256 << 20;
constexpr size_t kAssuredUnsentBytes = 64 << 10;
constexpr auto kClosingTime = 2s;

}  // namespace

ClientConnection::ClientConnection(ClientPool& pool, std::unique_ptr<Socket> socket,
                                   std::unique_ptr<Protocol> protocol, std::function<void()> on_end)
    : pool_(pool),
      protocol_(std::move(protocol)),
      on_end_(std::move(on_end)),
      session_(pool.router, pool.access, [this] { take_turn(); }),
      connection_(std::move(socket), [this] { take_turn(); }) {}

ClientConnection::~ClientConnection() { pool_.unsent_bytes -= counted_unsent_bytes_; }

void ClientConnection::refuse(const Error& error) { session_.refuse(error); }

void ClientConnection::take_turn() {
  if (!serve()) std::exchange(on_end_, nullptr)();
}

bool ClientConnection::serve() {
  if (connection_.failed()) return false;
  if (!connection_.is_open()) return true;
  send_replies();
  bool has_more = run_commands();
  // Taking replies may have made room for a command that the session had refused.
  has_more |= send_replies() && !wants_input_;
  protocol_->flush(connection_.output());
  connection_.flush();
  pool_.unsent_bytes += connection_.unsent_bytes();
  pool_.unsent_bytes -= std::exchange(counted_unsent_bytes_, connection_.unsent_bytes());

  if (session_.peer().is_leaving || (wants_input_ && connection_.input_ended())) return wind_down();
  if (wants_input_) connection_.read_more();
  if (has_more && !std::exchange(*turn_is_posted_, true)) {
    pool_.loop.post([this, posted = std::weak_ptr(turn_is_posted_)] {
      if (posted.expired()) return;
      *turn_is_posted_ = false;
      take_turn();
    });
  }
  return true;
}

// True if it stopped only because its turn was over.
bool ClientConnection::run_commands() {
  for (size_t words_run = 0; has_room_for_replies() && !session_.peer().is_leaving;) {
    if (words_run >= kWordsPerTurn) return true;
    if (next_command_ == commands_.ends.size() && !read_commands()) break;
    const size_t begin = next_command_ == 0 ? 0 : commands_.ends[next_command_ - 1];
    const Words words =
        std::span(commands_.words).subspan(begin, commands_.ends[next_command_] - begin);
    if (!session_.offer(words)) break;
    ++next_command_;
    words_run += words.size();
  }
  return false;
}

// Input is asked for only when no command is left, so the words stay where they are until then.
bool ClientConnection::read_commands() {
  commands_.words.clear();
  commands_.ends.clear();
  next_command_ = 0;
  const size_t limit =
      session_.peer().rights == Rights::kNone ? kMaxBytesBeforeAuthentication : kMaxRequestBytes;
  try {
    for (size_t used = 1; used > 0 && commands_.ends.empty(); connection_.consume(used)) {
      used = protocol_->read(connection_.input(), limit, kCommandsPerRead, commands_);
    }
  } catch (const Error& error) {
    session_.refuse(error);
  }
  wants_input_ = commands_.ends.empty();
  if (commands_.ends.size() > 1) prefetch_keys();
  return !wants_input_;
}

// In a pipeline, the commands' cache misses can overlap. A long command sees to its own.
void ClientConnection::prefetch_keys() const {
  constexpr size_t kMostKeysInCommand = 8;
  const Store* store = pool_.router.store();
  const Command* first = find_command(commands_.words[0]);
  if (store == nullptr || first == nullptr) return;
  std::array<std::string_view, Catalog::kMaxPrefetchKeys> keys;
  size_t count = 0;
  const auto flush = [&] {
    store->catalog.prefetch({keys.data(), std::exchange(count, 0)}, first->is(Command::kWrites));
  };
  for (size_t begin = 0; const size_t end : commands_.ends) {
    for (size_t i = begin + 1; i < end && end - begin <= kMostKeysInCommand + 1; ++i) {
      if (commands_.words[i].size() <= kMaxKeyBytes) keys[count++] = commands_.words[i];
      if (count == keys.size()) flush();
    }
    begin = end;
  }
  flush();
}

bool ClientConnection::send_replies() {
  bool sent = false;
  while (has_room_for_replies()) {
    auto response = session_.take();
    if (!response) break;
    protocol_->write(std::move(*response), connection_.output());
    sent = true;
  }
  return sent;
}

bool ClientConnection::has_room_for_replies() const {
  return connection_.unsent_bytes() <
         (pool_.unsent_bytes < kMaxUnsentBytesInAll ? kMaxUnsentBytes : kAssuredUnsentBytes);
}

// Closing with unread input would reset the connection, and the last reply could be lost with it.
bool ClientConnection::wind_down() {
  if (!session_.idle() || connection_.unsent_bytes() > 0) return true;
  if (connection_.input_ended()) return false;
  if (!closing_since_) {
    closing_since_ = EventLoop::Clock::now();
    connection_.stop_sending();
  }
  connection_.consume(connection_.input().size());
  connection_.read_more();
  return true;
}

bool ClientConnection::has_timed_out() const {
  const auto now = EventLoop::Clock::now();
  if (closing_since_) return now - *closing_since_ > kClosingTime;
  const bool stalled = connection_.unsent_bytes() > 0 || session_.peer().rights == Rights::kNone ||
                       (wants_input_ && !connection_.input().empty()) || !connection_.is_open();
  // One that has stopped sending may well be gone, and its command may wait forever.
  if (connection_.input_ended() && session_.is_blocked())
    return now - connection_.last_progress() > kClosingTime;
  if (!stalled && (!session_.idle() || !wants_input_)) return false;
  const uint64_t seconds = stalled ? pool_.limits.stall_seconds : pool_.limits.idle_seconds;
  return seconds != 0 && now - connection_.last_progress() > std::chrono::seconds(seconds);
}

}  // namespace uf

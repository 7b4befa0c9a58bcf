#include "router/server/client_connection.h"

#include "libuf/net/local_host.h"
#include "libuf/wire/frame.h"

namespace uf {
namespace {

constexpr size_t kCommandsPerRead = 32;
constexpr size_t kWordsPerTurn = 2048;
constexpr auto kLongestWaitForRouter = 5s;

std::optional<Address> as_reached(std::optional<Address> address, const Socket& socket) {
  if (address && is_wildcard(*address)) address->host = local_host(socket);
  return address;
}

}  // namespace

ClientConnection::ClientConnection(ClientPool& pool, std::unique_ptr<Socket> socket,
                                   std::unique_ptr<Protocol> protocol, std::function<void()> on_end)
    : pool_(pool),
      protocol_(std::move(protocol)),
      on_end_(std::move(on_end)),
      session_(
          pool.router, pool.access, [this] { take_turn(); },
          protocol_->clients_find_the_leader() ? std::nullopt
                                               : as_reached(pool.resp_address, *socket)),
      socket_(new ReadAheadSocket(pool.loop, std::move(socket))),
      connection_(std::unique_ptr<Socket>(socket_), [this] { take_turn(); }) {}

void ClientConnection::watch() {
  if (!check_timeouts()) return std::exchange(on_end_, nullptr)();
  if (waiting_for_router_since_ || is_dismissed_ || session_.peer().is_leaving || is_subscriber())
    take_turn();
}

void ClientConnection::refuse(const Error& error) {
  if (session_.peer().is_leaving) return;
  session_.refuse(error);
  if (error.kind() == ErrorKind::kLimit) log_refusal(error);
}

void ClientConnection::take_turn() {
  if (!serve()) std::exchange(on_end_, nullptr)();
}

bool ClientConnection::serve() {
  if (connection_.failed()) return false;
  if (!connection_.is_open()) return true;
  send_replies();
  bool has_answered = false;
  bool has_more = run_commands(has_answered);
  has_answered |= send_replies();
  // Taking replies may have made room for a command that the session had refused.
  has_more |= has_answered && !wants_input_;
  if (has_answered && session_.idle()) pool_.loop.expect_another_soon();
  protocol_->flush(connection_.output());
  connection_.flush();
  unsent_replies_.set(connection_.unsent_bytes());
  waiting_requests_.set(socket_->bytes_ahead());

  if (is_dismissed_ && wants_input_ && is_answered() && socket_->bytes_ahead() == 0)
    session_.leave();
  if (session_.peer().is_leaving || (wants_input_ && connection_.input_ended())) return wind_down();
  ask_for_input();
  if (has_more && !std::exchange(*turn_is_posted_, true)) {
    pool_.loop.post([this, posted = std::weak_ptr(turn_is_posted_)] {
      if (posted.expired()) return;
      *turn_is_posted_ = false;
      take_turn();
    });
  }
  return true;
}

// True if it stopped only because its turn was over. A reply that is ready is written out at once,
// so that the next one reuses its memory.
bool ClientConnection::run_commands(bool& has_answered) {
  for (size_t words_run = 0; takes_commands() && !session_.peer().is_leaving;) {
    if (words_run >= kWordsPerTurn) return true;
    if (next_command_ == commands_.ends.size() && !read_commands()) break;
    const size_t begin = next_command_ == 0 ? 0 : commands_.ends[next_command_ - 1];
    const Words words =
        std::span(commands_.words).subspan(begin, commands_.ends[next_command_] - begin);
    const Upcoming upcoming{commands_.words, std::span(commands_.ends).subspan(next_command_)};
    if (must_wait_for_router(words) || !session_.offer(words, upcoming)) break;
    ++next_command_;
    words_run += words.size();
    has_answered |= send_replies();
  }
  return false;
}

// A Redis client takes an error for the answer, and stays connected. So its command waits a while
// for a router that is starting, and if another may lead, the connection closes after the error.
bool ClientConnection::must_wait_for_router(Words words) {
  Router& router = pool_.router;
  if (router.store() != nullptr) {
    waiting_for_router_since_.reset();
    return false;
  }
  if (protocol_->clients_find_the_leader() || !session_.needs_store(words)) return false;
  if (router.state() == Router::State::kStarting && !is_dismissed_) {
    if (!waiting_for_router_since_) waiting_for_router_since_ = Clock::now();
    if (Clock::now() - *waiting_for_router_since_ < kLongestWaitForRouter) return true;
  }
  if (router.is_replicated()) send_to_leader();
  return false;
}

// Input is asked for only when no command is left, so the words stay where they are until then.
bool ClientConnection::read_commands() {
  commands_.words.clear();
  commands_.ends.clear();
  next_command_ = 0;
  const size_t limit =
      session_.peer().rights == Rights::kNone ? kMaxBytesBeforeAuthentication : kMaxRequestBytes;
  const Store* store = pool_.router.store();
  const bool may_load = store != nullptr && !store->cache.has_everything();
  const size_t count = may_load ? store->tuning.keys_ahead : kCommandsPerRead;
  try {
    for (size_t used = 1; used > 0 && commands_.ends.empty(); connection_.consume(used)) {
      used = protocol_->read(connection_.input(), limit, count, commands_);
    }
  } catch (const Error& error) {
    refuse(error);
  }
  wants_input_ = commands_.ends.empty();
  if (wants_input_ && connection_.input().empty()) waiting_for_router_since_.reset();
  if (commands_.ends.size() > 1 && commands_.ends.size() <= kCommandsPerRead) prefetch_keys();
  return !wants_input_;
}

// In a pipeline, the commands' cache misses can overlap. A long command sees to its own.
void ClientConnection::prefetch_keys() const {
  constexpr size_t kMostKeysInCommand = 8;
  const Store* store = pool_.router.store();
  const Command* first = find_command(commands_.words[0]);
  if (store == nullptr || first == nullptr) return;
  std::array<std::string_view, 64> keys;
  std::array<ItemId, keys.size()> items;
  size_t count = 0;
  const auto flush = [&] {
    const std::span found(items.data(), std::exchange(count, 0));
    store->catalog.find_all({keys.data(), found.size()}, found);
    first->is(Command::kWrites) ? store->editor.prefetch(found) : store->catalog.prefetch(found);
  };
  for (size_t begin = 0; const size_t end : commands_.ends) {
    Words args = Words(commands_.words).subspan(begin + 1, end - begin - 1);
    if (first->keys == Command::kKeysLast) args = first->key_range(args);
    for (const std::string_view word : args.size() <= kMostKeysInCommand ? args : Words()) {
      if (word.size() <= kMaxKeyBytes) keys[count++] = word;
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
  return connection_.unsent_bytes() < pool_.unsent_replies.bytes_each();
}

// A client that leaves its replies unread may be unable to read them until it has sent the rest.
void ClientConnection::ask_for_input() {
  if (takes_commands()) {
    if (wants_input_) connection_.read_more();
  } else if (may_read_ahead()) {
    socket_->read_ahead([this] {
      last_read_ahead_ = Clock::now();
      take_turn();
    });
  }
}

bool ClientConnection::may_read_ahead() const {
  return socket_->bytes_ahead() < (session_.peer().rights == Rights::kNone
                                       ? kMaxBytesBeforeAuthentication
                                       : pool_.waiting_requests.bytes_each());
}

// Further input is read and dropped, since the client may not read until it has sent it all, and
// closing with unread input would reset the connection and could take the last reply with it.
bool ClientConnection::wind_down() {
  if (connection_.input_ended()) return !is_answered();
  if (is_answered() && !closing_since_) {
    closing_since_ = Clock::now();
    connection_.stop_sending();
  }
  connection_.consume(connection_.input().size());
  connection_.read_more();
  return true;
}

}  // namespace uf

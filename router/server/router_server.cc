#include "router/server/router_server.h"

#include <malloc.h>
#include <sys/socket.h>

#include <cstring>

#include "libuf/base/descriptors.h"
#include "libuf/base/log.h"
#include "libuf/base/random_id.h"
#include "libuf/client/channel.h"
#include "router/server/descriptor_budget.h"

namespace uf {
namespace {

constexpr auto kPollInterval = 10ms;

Error too_many_connections(size_t limit) {
  return {ErrorKind::kLimit, fmt::format("the router has its limit of {} connections", limit)};
}

}  // namespace

RouterServer::RouterServer(EventLoop& loop, Hooks hooks, RouterOptions options, Access access,
                           ClientLimits limits)
    : loop_(loop),
      hooks_(std::move(hooks)),
      access_(std::move(access)),
      router_(*this, std::move(options)),
      connection_limit_(std::min(limits.max_connections, limits.descriptors)),
      remote_{loop, router_, access_, limits},
      local_{loop, router_, open_access_, {.idle_seconds = 0, .stall_seconds = 0}},
      poller_(loop, kPollInterval, [this] { poll(); }),
      alarm_(loop, [this] { poll(); }),
      reaper_(loop, 500ms, [this] {
        fit_connection_limit();
        watch_clients();
        return_spare_memory();
      }) {}

RouterServer::~RouterServer() = default;

Address RouterServer::listen(const Address& address, MakeProtocol protocol) {
  access_.check_may_listen(address);
  return listeners_
      .emplace_back(loop_, address, access_.server_tls(),
                    [this, protocol](auto socket) { accept(remote_, std::move(socket), protocol); })
      .address();
}

Client RouterServer::local_client() {
  return Client(std::make_unique<Channel>([this] {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
      fail(ErrorKind::kUnavailable, "cannot connect to the router: {}", std::strerror(errno));
    }
    // The socket is made here, so that it is closed even if the loop has stopped for good.
    auto socket = std::make_shared<std::unique_ptr<Socket>>(adopt(loop_, ends[0]));
    loop_.post([this, socket] { accept(local_, std::move(*socket), make_native_protocol); });
    return ends[1];
  }));
}

void RouterServer::accept(ClientPool& pool, std::unique_ptr<Socket> socket, MakeProtocol protocol) {
  const bool is_beyond_limit = &pool == &remote_ && clients_.size() >= connection_limit_;
  if (is_beyond_limit && clients_.size() >= connection_limit_ + kMaxRefusedConnections) {
    const Error error = too_many_connections(connection_limit_);
    router_.statistics().note(error, now());
    return pool.log_refusal("a client", error);
  }
  const auto client = clients_.emplace(clients_.end());
  client->emplace(pool, std::move(socket), protocol(), [this, client] { clients_.erase(client); });
  if (is_beyond_limit) (*client)->refuse(too_many_connections(connection_limit_));
}

void RouterServer::watch_clients() {
  // Each may erase itself.
  for (auto next = clients_.begin(); next != clients_.end();) (*next++)->watch();
}

size_t RouterServer::connection_limit() const {
  size_t descriptors = remote_.limits.descriptors;
  if (const Store* store = router_.known_store()) {
    for (const auto& [id, node] : store->cluster.nodes())
      descriptors -= std::min(descriptors, node.replicas.size());
  }
  return std::clamp<size_t>(descriptors, 1, remote_.limits.max_connections);
}

// The nodes come first. They are known only once the journal is read, and more can be added, so the
// limit may fall below the clients that are there. The newest then give way.
void RouterServer::fit_connection_limit() {
  const size_t limit = connection_limit();
  if (limit >= connection_limit_) return;
  connection_limit_ = limit;
  log::warning(
      "the limit on open files leaves room for {} connections, not the {} of --max-connections; {}",
      limit, remote_.limits.max_connections, kHowToRaiseDescriptorLimit);
  size_t place = 0;
  for (auto& client : clients_) {
    if (++place > limit && client->is_in(remote_)) client->refuse(too_many_connections(limit));
  }
}

// A burst of writes leaves freed buffers behind. Returning them takes a while, so it waits for a
// lull.
void RouterServer::return_spare_memory() {
  constexpr uint64_t kBytesWorthReturning = 16 << 20;
  const uint64_t bytes = router_.network().bytes;
  const Store* store = router_.store();
  if (store == nullptr || store->commits.backlog_bytes() > 0 ||
      store->commits.progress().committed == position_when_trimmed_ ||
      bytes - node_bytes_when_trimmed_ < kBytesWorthReturning) {
    return;
  }
  malloc_trim(0);
  node_bytes_when_trimmed_ = bytes;
  position_when_trimmed_ = store->commits.progress().committed;
}

Time RouterServer::now() {
  return std::chrono::duration_cast<Time>(EventLoop::Clock::now().time_since_epoch());
}

uint64_t RouterServer::milliseconds_since_1970() {
  return std::chrono::system_clock::now().time_since_epoch() / 1ms;
}

uint64_t RouterServer::random() { return random_id(); }

// The poll runs after the other events that are ready now, so their writes share one append.
void RouterServer::wake() {
  if (std::exchange(poll_is_posted_, true)) return;
  loop_.post([this] {
    poll_is_posted_ = false;
    poll();
  });
}

void RouterServer::wake_at(Time time) { alarm_.ring_by(EventLoop::Clock::time_point(time)); }

void RouterServer::poll() {
  router_.poll();
  const Router::State before = std::exchange(state_, router_.state());
  if (before == state_) return;
  if (before == Router::State::kServing && router_.is_replicated()) {
    for (auto& client : clients_) client->note_lost_lead();
  }
  fit_connection_limit();
  watch_clients();
  malloc_trim(0);  // Recovery and a dropped store both leave much behind.
  hooks_.on_state(router_);
}

}  // namespace uf

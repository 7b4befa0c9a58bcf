#pragma once

#include <uf/client.h>

#include <list>

#include "router/server/client_connection.h"

namespace uf {

// A router in the real world: on an event loop, with a clock, and with clients on sockets.
class RouterServer : private Environment {
 public:
  struct Hooks {
    std::function<std::unique_ptr<Journal>()> make_journal;
    std::function<std::unique_ptr<NodeConnection>(const std::string& address)> connect;
    // Called when the router's state has changed.
    std::function<void(Router&)> on_state;
  };
  using MakeProtocol = std::unique_ptr<Protocol> (*)();

  RouterServer(EventLoop& loop, Hooks hooks, RouterOptions options, Access access,
               ClientLimits limits);
  ~RouterServer() override;

  Address listen(const Address& address, MakeProtocol protocol);  // Returns the real address.
  // The address that it gives Redis clients for itself. Call it before the loop runs.
  void advertise(const Address& resp_address) { remote_.resp_address = resp_address; }
  // A client inside this process, which needs no secret. Any thread may ask for one.
  Client local_client();
  Router& router() { return router_; }

 private:
  Time now() override;
  uint64_t milliseconds_since_1970() override;
  uint64_t random() override;
  void wake() override;
  void wake_at(Time time) override;
  std::unique_ptr<Journal> make_journal() override { return hooks_.make_journal(); }
  std::unique_ptr<NodeConnection> connect(const std::string& address) override {
    return hooks_.connect(address);
  }

  void poll();
  void watch_clients();
  size_t connection_limit() const;
  void fit_connection_limit();
  void return_spare_memory();
  void accept(ClientPool& pool, std::unique_ptr<Socket> socket, MakeProtocol protocol);

  EventLoop& loop_;
  Hooks hooks_;
  Access access_;
  Access open_access_;
  bool poll_is_posted_ = false;
  Router router_;
  Router::State state_ = Router::State::kStarting;
  uint64_t node_bytes_when_trimmed_ = 0;
  Position position_when_trimmed_ = 0;
  size_t connection_limit_;  // It only falls.
  ClientPool remote_;
  ClientPool local_;
  std::list<std::optional<ClientConnection>> clients_;  // Oldest first.
  std::list<Listener> listeners_;
  Ticker poller_;
  Alarm alarm_;
  Ticker reaper_;
};

}  // namespace uf

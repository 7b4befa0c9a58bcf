#pragma once

#include "libuf/net/connection.h"
#include "router/server/protocol.h"

namespace uf {

struct ClientLimits {
  uint64_t max_connections = 10'000;
  // For a client that sends nothing, waits for nothing and has shown the secret. 0 is forever.
  uint64_t idle_seconds = 3600;
  // For one that is stuck in mid-request, does not read its replies or has not shown the secret.
  uint64_t stall_seconds = 60;
};

// What the connections of one server have in common.
struct ClientPool {
  EventLoop& loop;
  Router& router;
  const Access& access;
  ClientLimits limits;
  size_t unsent_bytes = 0;
};

// Moves one client's commands to its session and the replies back. It takes short turns, and stops
// reading while the client leaves too much unread, so no client delays the others.
class ClientConnection {
 public:
  // `on_end` is called when the connection is done with, and should destroy it.
  ClientConnection(ClientPool& pool, std::unique_ptr<Socket> socket,
                   std::unique_ptr<Protocol> protocol, std::function<void()> on_end);
  ~ClientConnection();

  void refuse(const Error& error);  // Sends the error and closes.
  bool has_timed_out() const;

 private:
  void take_turn();
  bool serve();  // False when the connection is done with.
  bool run_commands();
  bool read_commands();
  void prefetch_keys() const;
  bool send_replies();
  bool has_room_for_replies() const;
  bool wind_down();

  ClientPool& pool_;
  std::unique_ptr<Protocol> protocol_;
  std::function<void()> on_end_;
  Session session_;
  Connection connection_;
  std::shared_ptr<bool> turn_is_posted_ = std::make_shared<bool>(false);

  Protocol::Commands commands_;
  size_t next_command_ = 0;
  size_t counted_unsent_bytes_ = 0;  // Its part of the pool's.
  bool wants_input_ = true;
  std::optional<EventLoop::Clock::time_point> closing_since_;
};

}  // namespace uf

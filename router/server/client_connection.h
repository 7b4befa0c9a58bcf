#pragma once

#include "libuf/net/connection.h"
#include "router/server/client_pool.h"
#include "router/server/protocol.h"
#include "router/server/read_ahead_socket.h"

namespace uf {

// Moves one client's commands to its session and the replies back. It takes short turns, and runs
// no command while the client leaves too much unread, so no client delays the others.
class ClientConnection {
 public:
  // `on_end` is called when the connection is done with, and should destroy it.
  ClientConnection(ClientPool& pool, std::unique_ptr<Socket> socket,
                   std::unique_ptr<Protocol> protocol, std::function<void()> on_end);

  // Acts on the time that has passed, on the router's state, and on the two calls below. It may
  // call `on_end`.
  void watch();
  void refuse(const Error& error);  // Sends the error and closes.
  // The router has lost the lead. A subscriber stays, to hear who has it next.
  void note_lost_lead() {
    if (!is_subscriber()) send_to_leader();
  }

  bool is_in(const ClientPool& pool) const { return &pool == &pool_; }

 private:
  using Clock = EventLoop::Clock;

  // client_connection.cc
  // Closes once all is answered, if that is what makes this client look for the leader.
  void send_to_leader() { is_dismissed_ |= !protocol_->clients_find_the_leader(); }
  bool is_subscriber() const { return session_.peer().subscriptions.count() > 0; }
  void take_turn();
  bool serve();  // False when the connection is done with.
  bool run_commands(bool& has_answered);
  bool must_wait_for_router(Words words);
  bool read_commands();
  void prefetch_keys() const;
  bool send_replies();
  void ask_for_input();
  bool wind_down();
  bool has_room_for_replies() const;
  bool takes_commands() const { return has_room_for_replies() || session_.refuses_the_rest(); }
  bool may_read_ahead() const;
  bool is_answered() const { return session_.idle() && connection_.unsent_bytes() == 0; }

  // client_timeouts.cc
  bool check_timeouts();  // False when the connection is done with.
  bool is_silent_for(uint64_t seconds) const;
  void refuse_pipeline();
  void log_refusal(const Error& error);

  ClientPool& pool_;
  std::unique_ptr<Protocol> protocol_;
  std::function<void()> on_end_;
  Session session_;
  ReadAheadSocket* socket_;  // The connection owns it.
  Connection connection_;
  MemoryBudget::Account unsent_replies_{pool_.unsent_replies};
  MemoryBudget::Account waiting_requests_{pool_.waiting_requests};
  std::shared_ptr<bool> turn_is_posted_ = std::make_shared<bool>(false);

  Protocol::Commands commands_;
  size_t next_command_ = 0;
  bool wants_input_ = true;
  bool is_dismissed_ = false;  // It is to close once all that has come is answered.
  Clock::time_point last_read_ahead_;
  std::optional<Clock::time_point> waiting_for_router_since_;
  std::optional<Clock::time_point> closing_since_;
};

}  // namespace uf

#pragma once

#include <uf/client.h>

#include <deque>

#include "libuf/net/connection.h"

namespace uf {

// The transport under a Client: finds a router, proves itself, and exchanges batches for replies.
class Channel {
 public:
  using Clock = EventLoop::Clock;

  explicit Channel(ClientOptions options);
  // For an embedded store, where `open_descriptor` gives one end of a new socketpair.
  explicit Channel(std::function<int()> open_descriptor);

  // Sends the batch and waits for its replies. It tries again, on another router if there is one,
  // for as long as that is known to be safe.
  std::vector<Reply> exchange(const Batch& batch, std::chrono::milliseconds extra_time = {});

  void send(const Batch& batch);
  std::vector<Reply> receive();

  std::chrono::milliseconds& timeout() { return options_.timeout; }

 private:
  struct Unanswered {
    size_t replies;
    bool writes;
  };

  Clock::time_point deadline(std::chrono::milliseconds extra_time = {}) const;
  void ensure_connected(Clock::time_point deadline);
  void connect(Clock::time_point deadline);
  void transmit(const Batch& batch);
  std::vector<Reply> await(Clock::time_point deadline);
  [[noreturn]] void break_off(std::string_view reason);
  void on_change();
  bool broken() const;
  void turn_to(std::string_view refusal);

  ClientOptions options_;
  std::function<int()> open_descriptor_;
  std::shared_ptr<Tls> tls_;
  EventLoop loop_;
  std::unique_ptr<Connection> connection_;
  std::string address_;  // The router in use, or the next to try.
  size_t turn_ = 0;
  bool leads_ = false;  // Whether that router was leading when it was last asked.
  std::string damage_;  // Why the replies cannot be read.
  std::deque<Unanswered> unanswered_;
  std::deque<Reply> replies_;
};

}  // namespace uf

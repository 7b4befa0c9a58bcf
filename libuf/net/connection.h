#pragma once

#include <vector>

#include "libuf/net/socket.h"

namespace uf {

// A socket with a buffer in each direction. It reads only when asked to, which is how its owner
// pushes back on the peer. It closes when it is destroyed, also from inside its own callback.
class Connection {
 public:
  // `changed` is called whenever the connection has opened, read, written or ended.
  Connection(std::unique_ptr<Socket> socket, std::function<void()> changed);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection();

  std::string_view input() const;  // Valid until the next read_more.
  void consume(size_t bytes);
  void read_more();  // Starts a read unless one is under way.

  std::string& output();  // Append to it, then flush.
  void flush();
  size_t unsent_bytes() const;
  void stop_sending();  // Call it once all is sent.

  bool is_open() const;
  bool input_ended() const;  // The peer sends no more, though it may still be reading.
  bool failed() const;
  const std::string& reason() const;  // For either.
  std::error_code error() const;      // The same as a code.
  Socket::Stage stage() const;
  EventLoop::Clock::time_point last_progress() const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace uf

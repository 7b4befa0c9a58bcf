#pragma once

#include "libuf/net/socket.h"

namespace uf {

// A socket that can be told to take in bytes before its reader wants them, so that a peer which is
// blocked in sending can finish. The reader later gets them in order, as if they had just come.
class ReadAheadSocket : public Socket {
 public:
  ReadAheadSocket(EventLoop& loop, std::unique_ptr<Socket> socket);

  // Takes in one more piece and then calls `done`, unless the socket is closed first. Does nothing
  // while any read is under way, or once the input has ended.
  void read_ahead(std::function<void()> done);
  size_t bytes_ahead() const;

  void open(Done done) override;
  void read_some(std::span<char> buffer, Done done) override;
  void write_some(std::string_view bytes, Done done) override;
  void stop_sending() override;
  Stage stage() const override;
  void close() override;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace uf

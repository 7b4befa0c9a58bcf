#pragma once

#include <arpa/inet.h>
#include <doctest/doctest.h>
#include <sys/socket.h>
#include <unistd.h>

#include "tests/support/cluster.h"

namespace uf::test {

// A client that does only what it is told.
class RawClient {
 public:
  explicit RawClient(const std::string& address)
      : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    const timeval patience{60, 0};
    setsockopt(socket_, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    setsockopt(socket_, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    const sockaddr_in peer{AF_INET, htons(std::stoi(port_of(address))), {htonl(INADDR_LOOPBACK)}};
    REQUIRE(connect(socket_, reinterpret_cast<const sockaddr*>(&peer), sizeof peer) == 0);
  }
  RawClient(const RawClient&) = delete;
  ~RawClient() { close(socket_); }

  void send(std::string_view bytes) const {
    REQUIRE(::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL) == std::ssize(bytes));
  }
  void stop_sending() const { shutdown(socket_, SHUT_WR); }
  std::string receive() const {  // Empty once the server has closed the connection.
    std::string bytes(1 << 16, '\0');
    const ssize_t count = read(socket_, bytes.data(), bytes.size());
    REQUIRE((count >= 0 || errno == ECONNRESET));
    return bytes.substr(0, std::max<ssize_t>(count, 0));
  }
  std::string ask(std::string_view command) const {  // An inline command with a short reply.
    send(std::string(command) + "\r\n");
    return receive();
  }
  std::string receive_all() const {
    std::string all;
    for (std::string bytes; !(bytes = receive()).empty();) all += bytes;
    return all;
  }

 private:
  int socket_;
};

}  // namespace uf::test

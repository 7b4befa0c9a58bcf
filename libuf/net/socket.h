#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <system_error>

#include "libuf/net/address.h"
#include "libuf/net/event_loop.h"

namespace uf {

class Tls;  // Null means plain TCP.

// A stream of bytes, plain or under TLS. Whoever starts an operation keeps the socket alive until
// its callback has run.
class Socket {
 public:
  using Done = std::function<void(std::error_code, size_t bytes)>;
  enum class Stage { kLookingUp, kConnecting, kShakingHands, kOpen };  // In their order.

  virtual ~Socket() = default;

  // Connects and shakes hands, as far as this socket needs to. Call it first.
  virtual void open(Done done) = 0;
  virtual void read_some(std::span<char> buffer, Done done) = 0;
  virtual void write_some(std::string_view bytes, Done done) = 0;
  virtual void stop_sending() = 0;
  virtual void close() = 0;
  virtual Stage stage() const = 0;  // How far `open` has come, also if it failed.
};

std::unique_ptr<Socket> dial(EventLoop& loop, const Address& address, std::shared_ptr<Tls> tls);
std::unique_ptr<Socket> adopt(EventLoop& loop, int descriptor);  // One end of a socketpair.

// Accepts connections until it is destroyed.
class Listener {
 public:
  using Accept = std::function<void(std::unique_ptr<Socket>)>;

  // Throws if the address cannot be had.
  Listener(EventLoop& loop, const Address& address, std::shared_ptr<Tls> tls, Accept accept);
  ~Listener();

  const Address& address() const { return address_; }  // With the real port, if 0 was asked for.

 private:
  struct Acceptor;
  Address address_;
  std::shared_ptr<Acceptor> acceptor_;
};

}  // namespace uf

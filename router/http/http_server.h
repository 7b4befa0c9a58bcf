#pragma once

#include <list>
#include <optional>
#include <thread>

#include "libuf/net/connection.h"
#include "router/http/site.h"

namespace uf::http {

// Serves the site on a thread of its own, a request a connection.
//
// The sockets and their TLS are the ones that the other listeners use, and cpp-httplib sees a
// request only once its whole head has come. On its own sockets it would bound neither a head's
// size nor its time, and would spend a thread on each idle client.
class HttpServer {
 public:
  // Throws if the address cannot be had, or may not be used without a secret.
  HttpServer(const Address& address, const Access& access, Client router, size_t max_connections);
  ~HttpServer();

  const Address& address() const { return listener_.address(); }

 private:
  struct Exchange {
    std::optional<Connection> connection;
    EventLoop::Clock::time_point deadline;
    bool answered = false;
  };

  void accept(std::unique_ptr<Socket> socket);
  bool advance(Exchange& exchange);  // False once it is over.

  size_t max_connections_;
  Site site_;
  EventLoop loop_;
  std::list<Exchange> exchanges_;  // Oldest first.
  Listener listener_;
  Ticker reaper_;
  std::thread thread_;
};

}  // namespace uf::http

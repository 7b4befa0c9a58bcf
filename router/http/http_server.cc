#include "router/http/http_server.h"

#include "router/http/protocol.h"

namespace uf::http {
namespace {

using namespace std::chrono_literals;

constexpr size_t kMaxHeadBytes = 32 << 10;
constexpr auto kTimeToAskOrRead = 10s;

const Address& allowed(const Address& address, const Access& access) {
  access.check_may_listen(address);
  return address;
}

}  // namespace

HttpServer::HttpServer(const Address& address, const Access& access, Client router,
                       size_t max_connections)
    : max_connections_(max_connections),
      site_(address, access, std::move(router)),
      listener_(loop_, allowed(address, access), access.server_tls(),
                [this](auto socket) { accept(std::move(socket)); }),
      reaper_(loop_, 1s,
              [this] {
                exchanges_.remove_if([now = EventLoop::Clock::now()](const Exchange& one) {
                  return one.deadline < now;
                });
              }),
      thread_([this] { loop_.run(); }) {}

HttpServer::~HttpServer() {
  loop_.stop();
  thread_.join();
}

void HttpServer::accept(std::unique_ptr<Socket> socket) {
  // The oldest gives way, so that idle connections cannot lock a health check out.
  if (exchanges_.size() == max_connections_) exchanges_.pop_front();
  const auto exchange = exchanges_.emplace(exchanges_.end());
  exchange->deadline = EventLoop::Clock::now() + kTimeToAskOrRead;
  exchange->connection.emplace(std::move(socket), [this, exchange] {
    if (!advance(*exchange)) exchanges_.erase(exchange);
  });
}

bool HttpServer::advance(Exchange& exchange) {
  if (!exchange.connection || exchange.connection->failed()) return false;
  Connection& connection = *exchange.connection;
  const std::string_view input = connection.input();
  if (!exchange.answered) {
    const size_t end = input.substr(0, kMaxHeadBytes).find("\r\n\r\n");
    exchange.answered = end != std::string_view::npos || input.size() >= kMaxHeadBytes;
    if (exchange.answered) {
      connection.output() = end == std::string_view::npos
                                ? std::string(kHeadTooLarge)
                                : respond(input.substr(0, end + 4), [this](const Request& request) {
                                    return site_.answer(request);
                                  });
      connection.flush();
      exchange.deadline = EventLoop::Clock::now() + kTimeToAskOrRead;
    }
  }
  if (connection.unsent_bytes() > 0) return true;
  if (exchange.answered) {
    // Closing with input unread would reset the connection, and could take the response with it.
    connection.stop_sending();
    connection.consume(input.size());
  }
  connection.read_more();
  return !connection.input_ended();
}

}  // namespace uf::http

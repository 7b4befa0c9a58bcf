// The parser is Boost.Beast's, since etcd ends its errors with a trailer that cpp-httplib rejects.

#include "router/etcd/http_client.h"

#include <fmt/core.h>

#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>

#include "libuf/net/name_lookup.h"

namespace uf {
namespace {

namespace http = boost::beast::http;
using Clock = EventLoop::Clock;
using Parser = http::response_parser<http::string_body>;

constexpr uint64_t kMaxBodyBytes = 64 << 20;

// Gives the parser what has arrived, and returns what is wrong with that, if anything.
boost::system::error_code feed(Parser& parser, Connection& connection) {
  boost::system::error_code error;
  while (!error && !parser.is_done() && !connection.input().empty()) {
    const std::string_view input = connection.input();
    connection.consume(parser.put(boost::asio::const_buffer(input.data(), input.size()), error));
  }
  if (error == http::error::need_more) error = {};
  if (!error && connection.input_ended() && parser.is_header_done() && parser.need_eof())
    parser.put_eof(error);
  return error;
}

}  // namespace

HttpClient::HttpClient(EventLoop& loop, Address server, std::shared_ptr<Tls> tls,
                       std::string headers)
    : loop_(loop), server_(std::move(server)), tls_(std::move(tls)), headers_(std::move(headers)) {}

HttpClient::Response HttpClient::post(std::string_view path, std::string_view json,
                                      Limits limits) try {
  loop_.run_ready();  // Notices a connection that was closed while it was idle.
  if (!connection_ || has_ended() || !connection_->input().empty()) open(limits.opening);
  if (connection_->failed()) return break_off(connection_->reason());
  if (connection_->stage() == Socket::Stage::kLookingUp) return break_off(kSlowNameProblem);
  if (!connection_->is_open()) return break_off("it does not answer");
  connection_->output() = fmt::format(
      "POST {} HTTP/1.1\r\nHost: {}\r\nContent-Type: application/json\r\nContent-Length: {}\r\n"
      "{}\r\n",
      path, server_.text(), json.size(), headers_);
  connection_->output() += json;
  connection_->flush();
  return receive(limits.silence);
} catch (const std::system_error& error) {  // The loop takes its descriptors when it is first used.
  connection_.reset();
  return {Failure{Socket::Stage::kConnecting, error.code(), error.code().message()}};
}

void HttpClient::open(Span limit) {
  connection_ = std::make_unique<Connection>(dial(loop_, server_, tls_), [this] {
    has_changed_ = true;
    if (connection_->input().empty()) connection_->read_more();
  });
  loop_.run_until([&] { return connection_->is_open() || has_ended(); }, Clock::now() + limit);
}

HttpClient::Response HttpClient::receive(Span silence) {
  Parser parser;
  parser.body_limit(kMaxBodyBytes);
  while (true) {
    if (const auto error = feed(parser, *connection_))
      return break_off(fmt::format("its answer is not HTTP ({})", error.message()));
    if (parser.is_done()) break;
    if (has_ended())
      return break_off(fmt::format("the connection ended ({})", connection_->reason()));
    has_changed_ = false;
    connection_->read_more();
    if (!loop_.run_until([&] { return has_changed_; }, Clock::now() + silence))
      return break_off("it does not answer");
  }
  if (parser.keep_alive() && connection_->unsent_bytes() == 0) {
    connection_->read_more();
  } else {
    connection_.reset();
  }
  return {.status = parser.get().result_int(), .body = std::move(parser.get().body())};
}

HttpClient::Response HttpClient::break_off(std::string reason) {
  const auto connection = std::move(connection_);
  return {Failure{connection->stage(), connection->error(), std::move(reason)}};
}

}  // namespace uf

#pragma once

#include <optional>

#include "libuf/net/connection.h"

namespace uf {

// Posts JSON to one HTTP server, on a connection that it keeps between calls. The socket, its TLS
// and the lookup of its name are those that all our connections use.
class HttpClient {
 public:
  using Span = std::chrono::milliseconds;

  struct Limits {
    Span opening;  // For the name, the connection and the TLS handshake together.
    Span silence;  // Between any two bytes from then on.
  };

  struct Failure {
    Socket::Stage stage;    // How far the connection had come.
    std::error_code error;  // None if time ran out or the response made no sense.
    std::string reason;
  };

  struct Response {
    std::optional<Failure> failure;
    unsigned status = 0;
    std::string body;
  };

  // Each of the `headers` ends with CR LF.
  HttpClient(EventLoop& loop, Address server, std::shared_ptr<Tls> tls, std::string headers);

  // Runs the loop until the response is whole. If the loop is stopped, it fails at once.
  Response post(std::string_view path, std::string_view json, Limits limits);

 private:
  void open(Span limit);
  Response receive(Span silence);
  Response break_off(std::string reason);
  bool has_ended() const { return connection_->failed() || connection_->input_ended(); }

  EventLoop& loop_;
  Address server_;
  std::shared_ptr<Tls> tls_;
  std::string headers_;
  std::unique_ptr<Connection> connection_;
  bool has_changed_ = false;  // Whether the connection has, since `receive` last looked.
};

}  // namespace uf

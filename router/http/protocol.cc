#include "router/http/protocol.h"

#include <httplib.h>

#include "libuf/base/text.h"

namespace uf::http {
namespace {

class MemoryStream : public httplib::Stream {
 public:
  explicit MemoryStream(std::string_view input) : input_(input) {}

  bool is_readable() const override { return true; }
  bool is_writable() const override { return true; }
  void get_remote_ip_and_port(std::string&, int&) const override {}
  void get_local_ip_and_port(std::string&, int&) const override {}
  socket_t socket() const override { return 0; }

  ssize_t read(char* bytes, size_t size) override {
    const size_t count = input_.copy(bytes, size);
    input_.remove_prefix(count);
    return static_cast<ssize_t>(count);
  }

  ssize_t write(const char* bytes, size_t size) override {
    output.append(bytes, size);
    return static_cast<ssize_t>(size);
  }

  std::string output;

 private:
  std::string_view input_;
};

struct Responder : httplib::Server {
  using Server::process_request;
};

// Nothing here is large enough for ranges or compression, and cpp-httplib would work on both before
// it knows who asks.
std::string without_negotiation(std::string_view head) {
  std::string kept;
  for (const std::string& line : split_at(head, '\n')) {
    const std::string_view name = std::string_view(line).substr(0, line.find(':'));
    if (!equal_ignoring_case(name, "Range") && !equal_ignoring_case(name, "Accept-Encoding"))
      kept += line + '\n';
  }
  return kept;
}

}  // namespace

std::string respond(std::string_view head, const std::function<Response(const Request&)>& handler) {
  Responder responder;
  responder.set_default_headers(
      {{"Cache-Control", "no-store"},
       {"X-Content-Type-Options", "nosniff"},
       {"Content-Security-Policy",
        "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'"}});
  responder.set_pre_routing_handler([&](const httplib::Request& in, httplib::Response& out) {
    const Response response =
        handler({in.method, in.path, in.get_param_value("key"), in.get_param_value("to"),
                 in.get_header_value("Host"), in.get_header_value("Authorization")});
    if (response.status == 401)
      out.set_header("WWW-Authenticate", R"(Basic realm="ufstore", charset="UTF-8")");
    if (response.status == 405) out.set_header("Allow", "GET, HEAD");
    out.status = response.status;
    out.set_content(response.body, response.type);
    return httplib::Server::HandlerResponse::Handled;
  });
  const std::string plain_head = without_negotiation(head);
  MemoryStream stream(plain_head);
  bool closed = false;
  responder.process_request(stream, true, closed, nullptr);
  return std::move(stream.output);
}

}  // namespace uf::http

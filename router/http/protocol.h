#pragma once

#include <functional>
#include <string>
#include <string_view>

// HTTP's syntax, which is cpp-httplib's job. Its header stays in protocol.cc.
namespace uf::http {

struct Request {
  std::string method;
  std::string path;
  std::string key;  // These two are the query's parameters of those names.
  std::string to;
  std::string host;
  std::string authorization;
};

struct Response {
  int status = 200;
  std::string body;
  const char* type = "text/plain; charset=utf-8";
};

// The bytes that answer the head of a request.
std::string respond(std::string_view head, const std::function<Response(const Request&)>& handler);

inline constexpr std::string_view kHeadTooLarge =
    "HTTP/1.1 431 Request Header Fields Too Large\r\nConnection: close\r\nContent-Length: "
    "0\r\n\r\n";

}  // namespace uf::http

#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace uf {

struct Address {
  std::string host;
  uint16_t port = 0;

  // HOST:PORT or [IPV6]:PORT. Throws an error that shows the form.
  static Address parse(std::string_view text);
  std::string text() const;

  // Whether every address that the host name stands for is on the loopback interface.
  bool is_loopback() const;
};

}  // namespace uf

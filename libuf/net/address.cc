#include "libuf/net/address.h"

#include <netdb.h>

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf {

Address Address::parse(std::string_view text) {
  const size_t colon = text.rfind(':');
  std::string_view host = text.substr(0, colon);
  const bool bracketed = host.starts_with('[') && host.ends_with(']');
  if (bracketed) host = host.substr(1, host.size() - 2);
  const auto port = parse_unsigned(colon == text.npos ? "" : text.substr(colon + 1));
  if (host.empty() || !port || *port > UINT16_MAX || printable(host) != host ||
      host.find_first_of(bracketed ? " ,+/\"\\" : " ,+/\"\\:") != host.npos) {
    fail("{} is not an address; write HOST:PORT, such as 127.0.0.1:7400", quote(text));
  }
  return {std::string(host), static_cast<uint16_t>(*port)};
}

std::string Address::text() const {
  return host.find(':') == host.npos ? fmt::format("{}:{}", host, port)
                                     : fmt::format("[{}]:{}", host, port);
}

bool Address::is_loopback() const {
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(host.c_str(), nullptr, nullptr, &found)) {
    fail("cannot look up {}: {}", host, gai_strerror(error));
  }
  bool loopback = true;
  for (const addrinfo* one = found; one != nullptr; one = one->ai_next) {
    if (one->ai_family == AF_INET) {
      loopback &= ntohl(reinterpret_cast<sockaddr_in*>(one->ai_addr)->sin_addr.s_addr) >> 24 == 127;
    } else {
      loopback &= IN6_IS_ADDR_LOOPBACK(&reinterpret_cast<sockaddr_in6*>(one->ai_addr)->sin6_addr);
    }
  }
  freeaddrinfo(found);
  return loopback;
}

}  // namespace uf

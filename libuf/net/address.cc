#include "libuf/net/address.h"

#include <algorithm>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "libuf/net/name_lookup.h"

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
  const HostAddresses found = wait_for_addresses(host);
  if (found.error) fail("cannot look up {}: {}", host, found.error.message());
  return std::ranges::all_of(found.numeric, [](const std::string& one) {
    return one.starts_with("127.") || one == "::1";
  });
}

}  // namespace uf

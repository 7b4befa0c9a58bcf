#pragma once

#include "libuf/net/socket.h"

namespace uf {

// Whether listening there means listening on every address of this machine.
inline bool is_wildcard(const Address& address) {
  return address.host == "0.0.0.0" || address.host == "::";
}

// The IP address at which the peer reached a socket that a Listener accepted. Empty if it is gone.
std::string local_host(const Socket& accepted);

}  // namespace uf

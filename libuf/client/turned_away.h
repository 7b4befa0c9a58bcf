#pragma once

#include <uf/client.h>

#include <string>
#include <string_view>

// The errors by which a router that does not lead, or not yet, says that it has run nothing. A
// client may send any command again after one of them, even a write.

namespace uf {

// These words are part of the protocol: clients and routers of other versions go by them too.
inline constexpr std::string_view kNotReadyMark = "the router is not ready";

inline Error not_ready_error(std::string_view reason) {
  return {ErrorKind::kUnavailable, std::string(kNotReadyMark).append(": ").append(reason)};
}

inline bool is_turned_away(const Reply& reply) {
  if (!reply.is_error()) return false;
  const Error error = Error::parse(reply.text);
  return error.kind() == ErrorKind::kNotLeader ||
         (error.kind() == ErrorKind::kUnavailable && error.message().starts_with(kNotReadyMark));
}

}  // namespace uf

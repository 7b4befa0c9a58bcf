#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace uf {

// After every kind but kUnknownOutcome, the failed command has changed nothing.
enum class ErrorKind {
  kInvalid,         // ERR: the request or its input is wrong.
  kCapacity,        // CAPACITY: no node has room for the set or the item.
  kLimit,           // LIMIT: past a limit, which the message names.
  kDenied,          // DENIED: a denied key, or a write with the read-only secret.
  kUnavailable,     // UNAVAILABLE: a node or the router cannot serve now. Try again.
  kNotLeader,       // NOTLEADER: a standby router. The message starts with the leader's address.
  kNoAuth,          // NOAUTH: the secret is missing or wrong.
  kUnknownOutcome,  // UNAVAILABLE outcome unknown: the write may or may not have happened.
};

// The words that start an error of this kind on the wire, such as "CAPACITY".
std::string_view error_prefix(ErrorKind kind);

class Error : public std::runtime_error {
 public:
  // what() is the kind's prefix, a space and the message.
  Error(ErrorKind kind, std::string_view message);

  // The inverse of what().
  static Error parse(std::string_view text);

  ErrorKind kind() const { return kind_; }
  std::string_view message() const;

 private:
  ErrorKind kind_;
};

}  // namespace uf

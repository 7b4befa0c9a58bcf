#include <uf/error.h>

#include <cstdio>
#include <cstdlib>

#include "libuf/base/check.h"

namespace uf {

std::string_view error_prefix(ErrorKind kind) {
  switch (kind) {
    case ErrorKind::kCapacity:
      return "CAPACITY";
    case ErrorKind::kLimit:
      return "LIMIT";
    case ErrorKind::kDenied:
      return "DENIED";
    case ErrorKind::kUnavailable:
      return "UNAVAILABLE";
    case ErrorKind::kNotLeader:
      return "NOTLEADER";
    case ErrorKind::kNoAuth:
      return "NOAUTH";
    case ErrorKind::kUnknownOutcome:
      return "UNAVAILABLE outcome unknown:";
    case ErrorKind::kInvalid:
      break;
  }
  return "ERR";
}

Error::Error(ErrorKind kind, std::string_view message)
    : std::runtime_error(fmt::format("{} {}", error_prefix(kind), message)), kind_(kind) {}

Error Error::parse(std::string_view text) {
  using enum ErrorKind;
  // kUnknownOutcome comes first, because its prefix extends kUnavailable's.
  for (const ErrorKind kind :
       {kUnknownOutcome, kInvalid, kCapacity, kLimit, kDenied, kUnavailable, kNotLeader, kNoAuth}) {
    const std::string_view prefix = error_prefix(kind);
    if (text.starts_with(prefix) && text.substr(prefix.size()).starts_with(' ')) {
      return {kind, text.substr(prefix.size() + 1)};
    }
  }
  return {kInvalid, text};
}

std::string_view Error::message() const {
  return std::string_view(what()).substr(error_prefix(kind_).size() + 1);
}

void broken_invariant(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "broken invariant at %s:%d: %s\n", file, line, condition);
  std::abort();
}

}  // namespace uf

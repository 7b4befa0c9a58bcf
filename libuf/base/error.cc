#include <uf/error.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>

#include "libuf/base/check.h"

namespace uf {
namespace {

struct Prefix {
  ErrorKind kind;
  std::string_view text;
};

// kUnknownOutcome comes first, because its prefix extends kUnavailable's.
constexpr auto kPrefixes = std::to_array<Prefix>({
    {ErrorKind::kUnknownOutcome, "UNAVAILABLE outcome unknown:"},
    {ErrorKind::kInvalid, "ERR"},
    {ErrorKind::kCapacity, "CAPACITY"},
    {ErrorKind::kLimit, "LIMIT"},
    {ErrorKind::kDenied, "DENIED"},
    {ErrorKind::kUnavailable, "UNAVAILABLE"},
    {ErrorKind::kNotLeader, "NOTLEADER"},
    {ErrorKind::kNoAuth, "NOAUTH"},
});

}  // namespace

std::string_view error_prefix(ErrorKind kind) {
  const auto* prefix = std::ranges::find(kPrefixes, kind, &Prefix::kind);
  return prefix == kPrefixes.end() ? "ERR" : prefix->text;
}

Error::Error(ErrorKind kind, std::string_view message)
    : std::runtime_error(fmt::format("{} {}", error_prefix(kind), message)), kind_(kind) {}

Error Error::parse(std::string_view text) {
  for (const auto& [kind, prefix] : kPrefixes) {
    if (text.starts_with(prefix) && text.substr(prefix.size()).starts_with(' ')) {
      return {kind, text.substr(prefix.size() + 1)};
    }
  }
  return {ErrorKind::kInvalid, text};
}

std::string_view Error::message() const {
  return std::string_view(what()).substr(error_prefix(kind_).size() + 1);
}

void broken_invariant(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "broken invariant at %s:%d: %s\n", file, line, condition);
  std::abort();
}

}  // namespace uf

#pragma once

#include <fmt/core.h>
#include <uf/error.h>

#include <utility>

namespace uf {

// Bad input gets an error: fail(ErrorKind::kLimit, "a key has {} bytes", size).
template <typename... Args>
[[noreturn]] void fail(ErrorKind kind, fmt::format_string<Args...> format, Args&&... args) {
  throw Error(kind, fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) {
  throw Error(ErrorKind::kInvalid, fmt::format(format, std::forward<Args>(args)...));
}

[[noreturn]] void broken_invariant(const char* condition, const char* file, int line);

}  // namespace uf

// A broken invariant stops the process, in release builds too.
#define UF_CHECK(condition) \
  ((condition) ? void() : ::uf::broken_invariant(#condition, __FILE__, __LINE__))

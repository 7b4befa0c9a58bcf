#pragma once

#include <uf/reply.h>

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf {

// The reply to a batch of one command. An error is thrown.
inline Reply only(std::vector<Reply> replies) {
  replies.at(0).check();
  return std::move(replies[0]);
}

// Whether the store turned down this one command, as by a guard, and would take others.
inline bool is_refusal(ErrorKind kind) {
  return kind == ErrorKind::kCapacity || kind == ErrorKind::kLimit || kind == ErrorKind::kDenied;
}

inline uint64_t cursor_of(const Reply& page) {
  const auto cursor = parse_unsigned(page.as_array().at(0).as_string());
  if (!cursor) fail("the reply has no cursor");
  return *cursor;
}

}  // namespace uf

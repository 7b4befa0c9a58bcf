#include "router/commands/glob.h"

#include <algorithm>
#include <cstdint>

namespace uf {
namespace {

uint8_t take_literal(std::string_view pattern, size_t& at) {
  if (pattern[at] == '\\' && at + 1 < pattern.size()) ++at;
  return pattern[at++];
}

// Whether the piece of the pattern at `at`, which is no star, matches the byte. Steps past it.
bool take_piece(std::string_view pattern, size_t& at, uint8_t byte) {
  if (pattern[at] == '?') return ++at > 0;
  if (pattern[at] != '[') return take_literal(pattern, at) == byte;
  const bool negated = ++at < pattern.size() && pattern[at] == '^';
  bool found = false;
  for (at += negated; at < pattern.size() && pattern[at] != ']';) {
    const uint8_t first = take_literal(pattern, at);
    uint8_t last = first;
    if (at + 1 < pattern.size() && pattern[at] == '-' && pattern[at + 1] != ']')
      last = take_literal(pattern, ++at);
    found |= byte >= std::min(first, last) && byte <= std::max(first, last);
  }
  at = std::min(at + 1, pattern.size());
  return found != negated;
}

}  // namespace

// Only the latest star ever needs to take more, so there is no exponential backtracking.
bool matches_glob(std::string_view pattern, std::string_view text) {
  size_t at = 0;
  size_t after_star = std::string_view::npos;
  size_t star_end = 0;
  for (size_t next = 0; next < text.size();) {
    if (at < pattern.size() && pattern[at] == '*') {
      after_star = ++at;
      star_end = next;
    } else if (at < pattern.size() && take_piece(pattern, at, text[next])) {
      ++next;
    } else if (after_star != std::string_view::npos) {
      at = after_star;
      next = ++star_end;
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of('*', at) == std::string_view::npos;
}

}  // namespace uf

#include "tools/input/text/original_bytes.h"

#include <utility>

namespace uf::input {

void OriginalBytes::append(std::string_view bytes) {
  bytes_.erase(0, std::exchange(passed_bytes_, 0));
  bytes_ += bytes;
}

std::string_view OriginalBytes::advance_to(uint64_t end) {
  if (end <= offset_) return {};
  const std::string_view pending = std::string_view(bytes_).substr(passed_bytes_);
  // iconv decodes far ahead of the room that it is given, so give it little more than it needs.
  constexpr size_t kMostBytesForOne = 8;
  std::string_view input = pending.substr(0, kMostBytesForOne * (end - offset_ + 1));
  text_.clear();
  follower_.convert(input, text_, end - offset_);
  offset_ += text_.size();
  const std::string_view original(pending.data(), input.data());
  passed_bytes_ += original.size();
  return original;
}

}  // namespace uf::input

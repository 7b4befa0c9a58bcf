#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "tools/input/text/transcoder.h"

namespace uf::input {

// Gives back the bytes from which a stretch of text was decoded. Encoding the text again would not
// do, since several sequences can stand for one character. So a second decoder follows the first.
class OriginalBytes {
 public:
  // Decoding starts at this offset in the text.
  OriginalBytes(const std::string& encoding, uint64_t offset)
      : follower_(encoding, Transcoder::Direction::kToUtf8), offset_(offset) {}

  void append(std::string_view bytes);  // What the first decoder has just taken.
  uint64_t offset() const { return offset_; }
  // The bytes of the text from offset() up to `end`, valid until the next append.
  std::string_view advance_to(uint64_t end);

 private:
  Transcoder follower_;
  uint64_t offset_;
  std::string bytes_;
  size_t passed_bytes_ = 0;
  std::string text_;
};

}  // namespace uf::input

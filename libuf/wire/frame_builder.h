#pragma once

#include <utility>

#include "libuf/base/bytes.h"
#include "libuf/wire/capnp_support.h"

namespace uf {

// Builds a message in the place where its frame has it, which spares copying the values in it. A
// message that outgrows its expected size is copied after all.
class FrameBuilder : public capnp::MessageBuilder {
 public:
  explicit FrameBuilder(size_t expected_bytes)
      : room_words_(expected_bytes / kWordBytes + 1),
        frame_(kStartBytes + room_words_ * kWordBytes, '\0') {}

  // Call it once.
  std::string finish(FrameKind kind) {
    std::string start;
    if (!overflow_.empty()) {
      put_frame(start, kind, *this);
      return start;
    }
    const uint64_t words = getSegmentsForOutput()[0].size();
    put_frame_header(start, kind, (1 + words) * kWordBytes);
    // Cap'n Proto's table of segments: how many follow the first, and each one's size.
    for (int shift = 0; shift < 64; shift += 8) put_byte(start, words << 32 >> shift);
    frame_.replace(0, kStartBytes, start).resize(kStartBytes + words * kWordBytes);
    return std::move(frame_);
  }

  kj::ArrayPtr<capnp::word> allocateSegment(capnp::uint least_words) override {
    if (!std::exchange(has_begun_, true))
      return {reinterpret_cast<capnp::word*>(&frame_[kStartBytes]), room_words_};
    room_words_ = std::max<size_t>(2 * room_words_, least_words);
    return {reinterpret_cast<capnp::word*>(overflow_.emplace_back(room_words_).data()),
            room_words_};
  }

 private:
  static constexpr size_t kWordBytes = sizeof(capnp::word);
  static constexpr size_t kStartBytes = kFrameHeaderBytes + kWordBytes;

  size_t room_words_;  // In the latest segment.
  std::string frame_;
  std::vector<std::vector<uint64_t>> overflow_;
  bool has_begun_ = false;
};

}  // namespace uf

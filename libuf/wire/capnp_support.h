#pragma once

// Only the files that encode and decode messages include this: Cap'n Proto is slow to compile.

#include <capnp/message.h>
#include <capnp/serialize.h>

#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include "libuf/base/check.h"
#include "libuf/wire/frame.h"

namespace uf {

inline capnp::Data::Reader as_data(std::string_view text) {
  return {reinterpret_cast<const kj::byte*>(text.empty() ? "" : text.data()), text.size()};
}

inline std::string_view as_view(capnp::Data::Reader data) {
  return {reinterpret_cast<const char*>(data.begin()), data.size()};
}

template <typename Number, typename List>
std::vector<Number> as_vector(List list) {
  std::vector<Number> numbers(list.size());
  for (unsigned i = 0; i < list.size(); ++i) numbers[i] = list[i];
  return numbers;
}

template <typename Number>
kj::ArrayPtr<const Number> as_list(const std::vector<Number>& numbers) {
  return {numbers.data(), numbers.size()};
}

inline void put_message(std::string& out, capnp::MessageBuilder& message) {
  struct Appender : kj::OutputStream {
    std::string* out;
    void write(const void* bytes, size_t size) override {
      out->append(static_cast<const char*>(bytes), size);
    }
  } appender;
  appender.out = &out;
  out.reserve(out.size() + capnp::computeSerializedSizeInWords(message) * sizeof(capnp::word));
  capnp::writeMessage(appender, message);
}

inline void put_frame(std::string& out, FrameKind kind, capnp::MessageBuilder& message) {
  put_frame_header(out, kind, capnp::computeSerializedSizeInWords(message) * sizeof(capnp::word));
  put_message(out, message);
}

// Calls `read` with the message's root and returns its result, which must not point into the
// message. Cap'n Proto validates as fields are read, so all reading has to happen in there.
template <typename Root, typename Read>
auto read_message(std::string_view bytes, const char* what, Read read) {
  constexpr uint32_t kMaxSegments = 512;
  constexpr int kMaxNesting = 16;
  uint32_t last_segment = UINT32_MAX;
  if (bytes.size() >= 8) std::memcpy(&last_segment, bytes.data(), sizeof last_segment);
  if (last_segment >= kMaxSegments || bytes.size() % 8 != 0) fail("{} is damaged", what);

  std::vector<uint64_t> aligned;
  const void* start = bytes.data();
  if (reinterpret_cast<uintptr_t>(start) % 8 != 0) {
    aligned.resize(bytes.size() / 8);
    start = std::memcpy(aligned.data(), bytes.data(), bytes.size());
  }
  try {
    // Pointers may alias, so the traversal limit is what keeps a small message from reading as a
    // huge one.
    capnp::FlatArrayMessageReader reader({static_cast<const capnp::word*>(start), bytes.size() / 8},
                                         {bytes.size() / 4 + 64, kMaxNesting});
    return read(reader.getRoot<Root>());
  } catch (const kj::Exception&) {
    fail("{} is damaged", what);
  }
}

}  // namespace uf

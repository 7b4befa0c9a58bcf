#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "libuf/base/check.h"

// The pieces of our packed formats. A *number* is LEB128, a *text* is a number and that many
// bytes, and an *ordered* number is 8 bytes big-endian, so that keys sort by it.
namespace uf {

inline void put_byte(std::string& out, uint8_t byte) { out.push_back(static_cast<char>(byte)); }

inline void put_number(std::string& out, uint64_t number) {
  for (; number >= 0x80; number >>= 7) put_byte(out, number | 0x80);
  put_byte(out, number);
}

// A number as its zigzag distance from another, which is short when the two are close.
inline void put_near(std::string& out, uint64_t number, uint64_t near) {
  const uint64_t distance = number - near;
  put_number(out, (distance << 1) ^ (0 - (distance >> 63)));
}

inline void put_text(std::string& out, std::string_view text) {
  put_number(out, text.size());
  out.append(text);
}

inline void put_ordered(std::string& out, uint64_t number) {
  for (int shift = 56; shift >= 0; shift -= 8) put_byte(out, number >> shift);
}

inline std::string ordered_key(char prefix, uint64_t number) {
  std::string key(1, prefix);
  put_ordered(key, number);
  return key;
}

// Throws an error that names `what` if the bytes end too soon or make no sense.
class ByteReader {
 public:
  ByteReader(std::string_view bytes, const char* what) : rest_(bytes), what_(what) {}

  bool done() const { return rest_.empty(); }
  std::string_view rest() const { return rest_; }

  std::string_view take(uint64_t count) {
    if (count > rest_.size()) damaged();
    const std::string_view taken(rest_.data(), count);
    rest_.remove_prefix(count);
    return taken;
  }

  uint8_t byte() { return static_cast<uint8_t>(take(1)[0]); }
  std::string_view text() { return take(number()); }

  uint64_t number() {
    uint64_t value = 0;
    for (int shift = 0; shift < 64; shift += 7) {
      const uint8_t next = byte();
      value |= uint64_t{next & 0x7FU} << shift;
      if (next < 0x80) return value;
    }
    damaged();
  }

  uint64_t near(uint64_t other) {
    const uint64_t zigzag = number();
    return other + ((zigzag >> 1) ^ (0 - (zigzag & 1)));
  }

  uint64_t ordered() {
    uint64_t value = 0;
    for (const char c : take(8)) value = value << 8 | static_cast<uint8_t>(c);
    return value;
  }

  [[noreturn]] void damaged() const { fail("{} is damaged", what_); }

 private:
  std::string_view rest_;
  const char* what_;
};

// The number in a key made by ordered_key.
inline uint64_t number_in_key(std::string_view key) {
  return ByteReader(key.substr(1), "a stored key").ordered();
}

inline void check_version(uint64_t found, uint64_t known, std::string_view what) {
  if (found > known) {
    fail("{} has format version {}, but this ufstore reads only up to {}; upgrade ufstore", what,
         found, known);
  }
  if (found == 0) fail("{} is damaged: it has no format version", what);
}

}  // namespace uf

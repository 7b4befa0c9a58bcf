#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace uf::input {

// Converts between UTF-8 and another encoding, with iconv.
class Transcoder {
 public:
  enum class Direction { kToUtf8, kFromUtf8 };

  // Throws UsageError if the encoding is unknown.
  Transcoder(const std::string& encoding, Direction direction);
  Transcoder(const Transcoder&) = delete;
  Transcoder& operator=(const Transcoder&) = delete;
  ~Transcoder();

  // Appends to `output` and removes what it used from `input`, which keeps an unfinished last
  // character. Returns false, with `input` at the culprit, if a character is not valid. It stops
  // early rather than let `output` grow beyond `max_bytes`.
  bool convert(std::string_view& input, std::string& output, size_t max_bytes = SIZE_MAX);
  // Appends the last character, which some encodings hold back in case an accent follows.
  void finish(std::string& output);

 private:
  bool convert_unassigned(std::string_view& input, std::string& output) const;

  void* handle_;
  Direction direction_;
  bool is_windows_1252_;
};

inline constexpr std::string_view kUtf8 = "UTF-8";
inline constexpr std::string_view kWindows1252 = "Windows-1252";

// The name under which iconv and our messages know an encoding that a user named.
std::string canonical_encoding(std::string_view name);

}  // namespace uf::input

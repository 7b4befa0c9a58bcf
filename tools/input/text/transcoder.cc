#include "tools/input/text/transcoder.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>

#include "libuf/base/text.h"
#include "libuf/program/flags.h"

namespace uf::input {

Transcoder::Transcoder(const std::string& encoding, Direction direction)
    : handle_(direction == Direction::kToUtf8 ? iconv_open("UTF-8", encoding.c_str())
                                              : iconv_open(encoding.c_str(), "UTF-8")),
      direction_(direction),
      is_windows_1252_(encoding == kWindows1252) {
  if (reinterpret_cast<intptr_t>(handle_) == -1) {
    throw UsageError("--encoding: " + quote(encoding) +
                     " is unknown; iconv --list shows the names");
  }
}

Transcoder::~Transcoder() { iconv_close(handle_); }

bool Transcoder::convert(std::string_view& input, std::string& output, size_t max_bytes) {
  while (!input.empty() && output.size() < max_bytes) {
    std::array<char, 16384> converted;
    char* in = const_cast<char*>(input.data());  // iconv does not write to it.
    size_t in_left = input.size();
    char* out = converted.data();
    size_t out_left = std::min(converted.size(), max_bytes - output.size());
    const bool stopped = iconv(handle_, &in, &in_left, &out, &out_left) == SIZE_MAX;
    const int cause = stopped ? errno : 0;
    output.append(converted.data(), out);
    input = {in, in_left};
    if (cause == EINVAL || (cause == E2BIG && out == converted.data())) break;
    if (cause == EILSEQ && output.size() < max_bytes && !convert_unassigned(input, output)) {
      return false;
    }
  }
  return true;
}

void Transcoder::finish(std::string& output) {
  std::array<char, 64> converted;
  char* out = converted.data();
  size_t out_left = converted.size();
  iconv(handle_, nullptr, nullptr, &out, &out_left);
  output.append(converted.data(), out);
}

// Windows-1252 leaves five bytes unassigned. Like Windows and browsers, and unlike iconv, we read
// each as the control character with its number, so that every file can be read and written back.
bool Transcoder::convert_unassigned(std::string_view& input, std::string& output) const {
  if (!is_windows_1252_) return false;
  if (direction_ == Direction::kToUtf8) {
    output += '\xC2';
  } else if (input.size() >= 2 && input[0] == '\xC2') {
    input.remove_prefix(1);
  } else {
    return false;
  }
  output += input[0];
  input.remove_prefix(1);
  return true;
}

std::string canonical_encoding(std::string_view name) {
  static constexpr auto kAliases = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"utf8", kUtf8},
      {"utf8sig", kUtf8},
      {"ascii", kUtf8},
      {"utf16", "UTF-16LE"},  // A byte-order mark, if there is one, overrides the byte order.
      {"utf16le", "UTF-16LE"},
      {"utf16be", "UTF-16BE"},
      {"utf32", "UTF-32LE"},
      {"latin1", "ISO-8859-1"},
      {"cp1252", kWindows1252},
      {"windows1252", kWindows1252},
      {"macroman", "MACINTOSH"},
      {"bytes", "bytes"},
  });
  std::string bare(name);
  std::erase_if(bare, [](char c) { return c == '-' || c == '_'; });
  for (const auto& [alias, canonical] : kAliases) {
    if (equal_ignoring_case(bare, alias)) return std::string(canonical);
  }
  return std::string(name);
}

}  // namespace uf::input

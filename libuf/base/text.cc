#include "libuf/base/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

namespace uf {
namespace {

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + ('a' - 'A')) : c; }

template <typename Number>
std::optional<Number> parse(std::string_view text) {
  Number value{};
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value);
  if (result.ec != std::errc() || result.ptr != end) return {};
  return value;
}

}  // namespace

size_t utf8_length(std::string_view text) {
  if (text.empty()) return 0;
  const auto lead = static_cast<uint8_t>(text[0]);
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (text.size() < length) return 0;
  // The second byte's range rules out overlong forms, surrogates and code points past U+10FFFF.
  uint8_t low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  uint8_t high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  for (size_t i = 1; i < length; ++i, low = 0x80, high = 0xBF) {
    const auto byte = static_cast<uint8_t>(text[i]);
    if (byte < low || byte > high) return 0;
  }
  return length;
}

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    size_t length = utf8_length(text);
    const auto lead = static_cast<uint8_t>(text[0]);
    const bool c1_control = length == 2 && lead == 0xC2 && static_cast<uint8_t>(text[1]) < 0xA0;
    if (length == 0 || lead < 0x20 || lead == 0x7F || c1_control) {
      result += fmt::format("\\x{:02x}", lead);
      length = 1;
    } else {
      result += text.substr(0, length);
    }
    text.remove_prefix(length);
  }
  return result;
}

std::string quote(std::string_view text) {
  constexpr size_t kShownBytes = 80;
  return fmt::format("\"{}{}\"", printable(text.substr(0, kShownBytes)),
                     text.size() > kShownBytes ? "..." : "");
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, lower, lower);
}

std::vector<std::string> split_at(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
    end = text.find(separator);
    parts.emplace_back(text.substr(0, end));
  }
  return parts;
}

std::optional<uint64_t> parse_unsigned(std::string_view text) { return parse<uint64_t>(text); }
std::optional<double> parse_decimal(std::string_view text) { return parse<double>(text); }

bool is_placeholder(std::string_view key) {
  static constexpr auto kWords = std::to_array<std::string_view>(
      {"null", "(null)", "<null>", "nil", "<nil>", "none", "undefined", "nan", "n/a", "#n/a",
       "<na>", "\\n", "unknown", "anonymous", "guest", "true", "false", "[object object]",
       "00000000-0000-0000-0000-000000000000"});
  while (key.starts_with(' ')) key.remove_prefix(1);
  while (key.ends_with(' ')) key.remove_suffix(1);
  if (key.empty()) return true;
  // An import asks about every key, so first rule most out by their first letter and length.
  static constexpr auto kLengthsByLetter = [] {
    std::array<uint64_t, 256> lengths{};
    for (const auto word : kWords)
      lengths[static_cast<uint8_t>(word[0])] |= uint64_t{1} << word.size();
    return lengths;
  }();
  return (kLengthsByLetter[static_cast<uint8_t>(lower(key[0]))] >> (key.size() % 64) & 1) != 0 &&
         std::ranges::any_of(kWords, [&](auto word) { return equal_ignoring_case(key, word); });
}

}  // namespace uf

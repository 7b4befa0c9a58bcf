#include "tools/input/records/json_scalars.h"

#include <charconv>
#include <cstdint>

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf::input {
namespace {

// Whether there was a digit to remove.
bool remove_digits(std::string_view& text) {
  size_t count = 0;
  while (count < text.size() && text[count] >= '0' && text[count] <= '9') ++count;
  text.remove_prefix(count);
  return count > 0;
}

bool remove_one_of(std::string_view& text, char a, char b) {
  if (text.empty() || (text[0] != a && text[0] != b)) return false;
  text.remove_prefix(1);
  return true;
}

bool is_number(std::string_view token) {
  remove_one_of(token, '-', '-');
  if (!remove_digits(token)) return token == "Infinity";
  if (remove_one_of(token, '.', '.') && !remove_digits(token)) return false;
  if (remove_one_of(token, 'e', 'E')) {
    remove_one_of(token, '+', '-');
    if (!remove_digits(token)) return false;
  }
  return token.empty();
}

std::optional<uint16_t> parse_hex(std::string_view text, size_t digits) {
  uint16_t value = 0;
  if (text.size() < digits) return {};
  const char* end = text.data() + digits;
  if (std::from_chars(text.data(), end, value, 16).ptr != end) return {};
  return value;
}

// The top six bits of the \uXXXX at this place, which tell the halves of a pair apart, or else 0.
uint16_t surrogate_bits(std::string_view escaped, size_t at) {
  if (at > escaped.size() || !escaped.substr(at).starts_with("\\u")) return 0;
  return parse_hex(escaped.substr(at + 2), 4).value_or(0) & 0xFC00;
}

}  // namespace

std::string_view bare_token_text(std::string_view token) {
  if (is_number(token) || token == "true" || token == "false") return token;
  if (token != "null" && token != "NaN") fail("{} is not valid JSON", quote(token));
  return "";
}

void replace_lone_surrogates(std::string& escaped) {
  constexpr uint16_t kHigh = 0xD800;
  constexpr uint16_t kLow = 0xDC00;
  constexpr size_t kEscapeBytes = 6;
  for (size_t at = escaped.find('\\'); at != std::string::npos; at = escaped.find('\\', at + 2)) {
    const uint16_t bits = surrogate_bits(escaped, at);
    if (bits == kHigh && surrogate_bits(escaped, at + kEscapeBytes) == kLow) {
      at += kEscapeBytes;
    } else if (bits == kHigh || bits == kLow) {
      escaped.replace(at + 2, 4, "fffd");
    }
  }
}

std::optional<std::string> from_hex(std::string_view hex) {
  std::string bytes;
  for (; !hex.empty(); hex.remove_prefix(2)) {
    const std::optional<uint16_t> byte = parse_hex(hex, 2);
    if (!byte) return {};
    bytes += static_cast<char>(*byte);
  }
  return bytes;
}

}  // namespace uf::input

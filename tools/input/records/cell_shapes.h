#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace uf::input {

// What a cell looks like, which hints at what it is.
enum class Shape : uint8_t {
  kEmpty,     // Or a placeholder, such as NULL.
  kInteger,   // 17, and 17.0 as pandas writes it.
  kFraction,  // 0.93
  kTime,      // 2024-03-01, 12:30:00
  kYesNo,     // true, no
  kWord,      // click
  kCode,      // u17, ann@example.com
  kPhrase,    // Ann Lee
};

Shape shape_of(std::string_view cell);

// A finite number, as a spreadsheet may write it: also with a plus sign or a decimal comma.
std::optional<double> parse_number(std::string_view text);

// Such a number, or inf, or a yes or no as 1 or 0, or the weight in networkx's {'weight': 3}.
std::optional<double> parse_score(std::string_view text);

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

}  // namespace uf::input

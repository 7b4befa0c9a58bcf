#include "tools/input/records/cell_shapes.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "libuf/base/text.h"

namespace uf::input {
namespace {

std::optional<double> parse_any_number(std::string_view text) {
  text.remove_prefix(text.starts_with('+') ? 1 : 0);
  if (const auto number = parse_decimal(text)) return number;
  std::string plain(text);
  std::ranges::replace(plain, ',', '.');
  return parse_decimal(plain);
}

std::optional<bool> parse_yes_no(std::string_view text) {
  for (const auto& [yes, no] : {std::pair("true", "false"), {"yes", "no"}}) {
    if (equal_ignoring_case(text, yes)) return true;
    if (equal_ignoring_case(text, no)) return false;
  }
  return {};
}

// In the pattern, 9 stands for any digit.
bool starts_with_pattern(std::string_view text, std::string_view pattern) {
  return text.size() >= pattern.size() &&
         std::equal(pattern.begin(), pattern.end(), text.begin(),
                    [](char wanted, char c) { return wanted == '9' ? is_digit(c) : wanted == c; });
}

bool is_time(std::string_view cell) {
  const auto patterns = {"9999-99-99", "9999/99/99", "99/99/9999", "9/99/9999",
                         "99/9/9999",  "9/9/9999",   "99.99.9999", "99:99:99"};
  return cell.find_first_not_of("0123456789-/.:+ TZUCAPM") == std::string_view::npos &&
         std::ranges::count(cell, ':') <= 3 &&
         std::ranges::any_of(patterns, [&](auto each) { return starts_with_pattern(cell, each); });
}

}  // namespace

Shape shape_of(std::string_view cell) {
  if (parse_yes_no(cell)) return Shape::kYesNo;
  if (is_placeholder(cell) || cell == "NA") return Shape::kEmpty;
  if (cell == "{}") return Shape::kEmpty;  // networkx's attributes, if there are none.
  if (const auto number = parse_number(cell)) {
    if (*number != std::trunc(*number)) return Shape::kFraction;
    if (cell.find_first_of("eE") == std::string_view::npos) return Shape::kInteger;
  }
  if (is_time(cell)) return Shape::kTime;
  if (cell.find(' ') != std::string_view::npos) return Shape::kPhrase;
  return cell.find_first_of("0123456789@/") != std::string_view::npos ? Shape::kCode : Shape::kWord;
}

std::optional<double> parse_number(std::string_view text) {
  const std::optional<double> number = parse_any_number(text);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

std::optional<double> parse_score(std::string_view text) {
  if (text.starts_with('{')) {
    constexpr std::string_view kWeight = "'weight': ";
    const size_t at = text.find(kWeight);
    if (at == std::string_view::npos) return {};
    text.remove_prefix(at + kWeight.size());
    text = text.substr(0, text.find_first_of(",}"));
  }
  if (const auto number = parse_any_number(text); number && !std::isnan(*number)) return number;
  return parse_yes_no(text);
}

}  // namespace uf::input

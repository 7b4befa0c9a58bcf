#include "tools/input/header_guess.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "libuf/base/text.h"

namespace uf::input {
namespace {

using Words = std::vector<std::string>;
using WordPair = std::pair<std::string_view, std::string_view>;

// Fewer rows than this are no evidence that keys always have digits.
constexpr size_t kMinRowsForShape = 4;

constexpr auto kKnownPairs = std::to_array<WordPair>({{"key", "set"},
                                                      {"source", "target"},
                                                      {"src", "dst"},
                                                      {"src", "dest"},
                                                      {"source", "destination"},
                                                      {"from", "to"},
                                                      {"left", "right"},
                                                      {"parent", "child"}});
constexpr auto kSides = std::to_array<WordPair>({{"l", "r"}, {"1", "2"}, {"a", "b"}, {"x", "y"}});
constexpr auto kIdWords =
    std::to_array<std::string_view>({"id", "ids", "key", "node", "vertex", "uuid", "uid"});
constexpr auto kOtherColumnWords = std::to_array<std::string_view>(
    {"account",  "alias",  "canonical",   "child",  "cluster", "col",   "column",
     "customer", "dest",   "destination", "device", "doc",     "dst",   "duplicate",
     "email",    "entity", "from",        "item",   "left",    "match", "name",
     "original", "parent", "phone",       "record", "right",   "set",   "source",
     "src",      "target", "to",          "url",    "user"});
constexpr auto kScoreWords = std::to_array<std::string_view>(
    {"score", "similarity", "probability", "confidence", "weight", "jaccard", "sim", "prob"});

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_upper(char c) { return c >= 'A' && c <= 'Z'; }
bool is_lower(char c) { return c >= 'a' && c <= 'z'; }
bool looks_like_id(std::string_view cell) {
  return std::ranges::any_of(cell, [](char c) { return is_digit(c) || c == '@'; });
}

// "FromNode_id2" gives from, node, id and 2.
Words words_of(std::string_view name) {
  Words words;
  char previous = ' ';
  for (const char c : name) {
    const bool continues = is_digit(c)   ? is_digit(previous)
                           : is_upper(c) ? is_upper(previous)
                                         : is_upper(previous) || is_lower(previous);
    previous = c;
    if (!is_digit(c) && !is_upper(c) && !is_lower(c)) continue;
    if (!continues) words.emplace_back();
    words.back() += is_upper(c) ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return words;
}

bool has_any(const Words& words, std::span<const std::string_view> wanted) {
  return std::ranges::find_first_of(words, wanted) != words.end();
}

bool is_column_name(std::string_view cell) {
  if (cell.find_first_of("@/:03456789") != std::string_view::npos) return false;
  const Words words = words_of(cell);
  return has_any(words, kIdWords) || has_any(words, kOtherColumnWords);
}

bool names_columns(const Row& row) {
  const size_t first = row.cell(0).empty() ? 1 : 0;  // pandas leaves its index unnamed.
  return is_column_name(row.cell(first)) &&
         (row.cells.size() == 1 || is_column_name(row.cell(first + 1)));
}

// Whether the names differ only in one word, which is one of `pairs`.
bool differ_by(const Words& a, const Words& b, std::span<const WordPair> pairs) {
  if (a.size() != b.size()) return false;
  const auto [in_a, in_b] = std::ranges::mismatch(a, b);
  return in_a != a.end() && std::equal(in_a + 1, a.end(), in_b + 1) &&
         std::ranges::find(pairs, WordPair(*in_a, *in_b)) != pairs.end();
}

bool has_known_pair(const Row& row) {
  const auto has = [&](std::string_view name) {
    return std::ranges::any_of(row.cells,
                               [&](auto cell) { return equal_ignoring_case(cell, name); });
  };
  return (has("unique_id_l") && has("unique_id_r")) ||
         std::ranges::any_of(kKnownPairs,
                             [&](auto pair) { return has(pair.first) && has(pair.second); });
}

std::string_view without_number(std::string_view cell) {
  while (!cell.empty() && is_digit(cell.back())) cell.remove_suffix(1);
  return cell;
}

// Whether one of the first row's keys comes again, perhaps with another number: node1 and node7.
bool recurs(const Row& first, std::span<const Row> rest) {
  return std::ranges::any_of(rest, [&](const Row& row) {
    if (row.cells == first.cells) return false;  // Files joined by cat repeat their header.
    for (const std::string_view key : {first.cell(0), first.cell(1)}) {
      for (const std::string_view later : {row.cell(0), row.cell(1)}) {
        const bool numbered = without_number(key) != key;
        if (!key.empty() &&
            (numbered ? without_number(key) == without_number(later) : key == later))
          return true;
      }
    }
    return false;
  });
}

// Whether some column has at least `least` cells below the first row, all of a kind that it lacks.
template <typename Kind>
bool stands_out(const Row& first, std::span<const Row> rest, size_t least, Kind is_of_kind) {
  for (size_t column = 0; column < first.cells.size(); ++column) {
    const std::string_view name = first.cells[column];
    if (is_placeholder(name) || is_of_kind(name)) continue;
    size_t alike = 0;
    size_t unlike = 0;
    for (const Row& row : rest) {
      if (!is_placeholder(row.cell(column)) && row.cells != first.cells) {
        ++(is_of_kind(row.cell(column)) ? alike : unlike);
      }
    }
    if (alike >= least && alike >= 20 * unlike) return true;
  }
  return false;
}

}  // namespace

HeaderGuess guess_header(const Row& first, std::span<const Row> rest) {
  const auto is_number = [](std::string_view cell) { return parse_score(cell).has_value(); };
  if (std::ranges::any_of(first.cells, is_number)) return HeaderGuess::kData;
  if (has_known_pair(first)) return HeaderGuess::kKnownHeader;
  if (recurs(first, rest)) return HeaderGuess::kData;
  const size_t named_rows = std::ranges::count_if(rest, names_columns);
  if (stands_out(first, rest, 1, is_number) ||
      (names_columns(first) && 2 * named_rows <= rest.size())) {
    return HeaderGuess::kHeader;
  }
  if (std::ranges::any_of(first.cells, looks_like_id)) return HeaderGuess::kData;
  return stands_out(first, rest, kMinRowsForShape, looks_like_id) ? HeaderGuess::kHeader
                                                                  : HeaderGuess::kUnsure;
}

std::optional<std::pair<size_t, size_t>> find_named_pair(std::span<const std::string> names) {
  constexpr size_t kMaxColumns = 256;
  std::vector<Words> words;
  for (const std::string& name : names.first(std::min(names.size(), kMaxColumns)))
    words.push_back(words_of(name));
  // Ids come first: in id_1, id_2, source, target the last two say where the records are from.
  for (const bool need_id : {true, false}) {
    for (size_t a = 0; a < words.size(); ++a) {
      if (need_id ? !has_any(words[a], kIdWords) : words[a].size() != 1) continue;
      for (size_t b = 0; b < words.size(); ++b) {
        if (differ_by(words[a], words[b], kKnownPairs) ||
            (need_id && differ_by(words[a], words[b], kSides))) {
          return std::pair(a, b);
        }
      }
    }
  }
  return {};
}

bool is_score_name(std::string_view name) {
  const Words words = words_of(name);
  return has_any(words, kScoreWords) && !has_any(words, kIdWords);
}

std::optional<double> parse_score(std::string_view text) {
  std::string plain(text.substr(text.starts_with('+') ? 1 : 0));
  std::ranges::replace(plain, ',', '.');
  const std::optional<double> number = parse_decimal(plain);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

}  // namespace uf::input

#include "tools/input/records/header_guess.h"

#include <algorithm>
#include <string>

#include "libuf/base/text.h"
#include "tools/input/records/cell_shapes.h"
#include "tools/input/records/column_names.h"

namespace uf::input {
namespace {

// Fewer rows than this are no evidence that keys always have digits.
constexpr size_t kMinRowsForShape = 4;

bool is_number(std::string_view cell) { return parse_number(cell).has_value(); }
bool is_time(std::string_view cell) { return shape_of(cell) == Shape::kTime; }
bool looks_like_id(std::string_view cell) {
  return std::ranges::any_of(cell, [](char c) { return is_digit(c) || c == '@'; });
}

bool names_columns(const Row& row) {
  const size_t first = row.cell(0).empty() ? 1 : 0;  // pandas leaves its index unnamed.
  return is_column_name(row.cell(first)) &&
         (row.cells.size() == 1 || is_column_name(row.cell(first + 1)));
}

// Whether a cell is a name such as user_id or userId, which hardly any key is.
bool has_id_name(const Row& row) {
  return std::ranges::any_of(row.cells, [](std::string_view cell) {
    return (cell.ends_with("_id") || cell.ends_with("Id") || cell.ends_with("_ID")) &&
           is_column_name(cell) && !looks_like_id(cell);
  });
}

// Whether several names come for the left and for the right, as in name_l,city_l,name_r,city_r.
bool names_both_sides(const Row& row) {
  constexpr size_t kMaxLookedAt = 16;
  const std::vector<std::string> names(row.cells.begin(), row.cells.end());
  size_t pairs = 0;
  for (size_t left = 0; left < std::min(names.size(), kMaxLookedAt); ++left) {
    pairs += !looks_like_id(names[left]) && find_right_side(names, left) ? 1 : 0;
  }
  return pairs > 1;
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

// Whether the first cells are rising numbers, as a data frame's index is.
bool start_with_row_numbers(std::span<const Row> rows) {
  std::optional<uint64_t> previous;
  for (const Row& row : rows) {
    const std::optional<uint64_t> number = parse_unsigned(row.cell(0));
    if (number <= previous) return false;
    previous = number;
  }
  return previous.has_value();
}

// Whether the cells from `first` on are what programs call columns that have no names: 0, 1, 2 in
// pandas, V1, V2 in R, _c0, _c1 in Spark.
bool are_default_names(const Row& row, size_t first, std::string_view stem, size_t number) {
  for (size_t column = first; column < row.cells.size(); ++column) {
    if (row.cells[column] != std::string(stem) + std::to_string(number++)) return false;
  }
  return row.cells.size() >= first + 2;
}

bool is_data_frame_header(const Row& first, std::span<const Row> rest) {
  if (rest.empty()) return false;
  if (first.cell(0).empty() && first.cells.size() > 2 && start_with_row_numbers(rest)) {
    return are_default_names(first, 1, "", 0) || are_default_names(first, 1, "V", 1) ||
           std::ranges::none_of(first.cells, looks_like_id);
  }
  if (are_default_names(first, 0, "", 0)) {  // Among numbers, these are a pair like any other.
    return std::ranges::none_of(
        rest, [](const Row& row) { return is_number(row.cell(0)) || is_number(row.cell(1)); });
  }
  return (are_default_names(first, 0, "V", 1) || are_default_names(first, 0, "_c", 0) ||
          are_default_names(first, 0, "column", 0)) &&
         !recurs(first, rest);
}

}  // namespace

HeaderGuess guess_header(const Row& first, std::span<const Row> rest) {
  if (is_data_frame_header(first, rest)) return HeaderGuess::kHeader;
  if (std::ranges::any_of(first.cells, is_number)) return HeaderGuess::kData;
  if (has_known_pair(first.cells)) return HeaderGuess::kKnownHeader;
  if (recurs(first, rest)) return HeaderGuess::kData;
  const size_t named_rows = std::ranges::count_if(rest, names_columns);
  if (stands_out(first, rest, 1, is_number) || stands_out(first, rest, 1, is_time) ||
      names_both_sides(first) || (names_columns(first) && 2 * named_rows <= rest.size()) ||
      (named_rows == 0 && has_id_name(first) && std::ranges::none_of(rest, has_id_name))) {
    return HeaderGuess::kHeader;
  }
  if (std::ranges::any_of(first.cells, looks_like_id)) return HeaderGuess::kData;
  return stands_out(first, rest, kMinRowsForShape, looks_like_id) ? HeaderGuess::kHeader
                                                                  : HeaderGuess::kUnsure;
}

bool lacks_index_name(const Row& header, std::span<const Row> rest) {
  // A header that merely forgot a last column is neither in quotes nor indented.
  const bool is_quoted = header.raw.starts_with('"');
  return (is_quoted || header.raw.starts_with(' ')) && start_with_row_numbers(rest) &&
         std::ranges::all_of(rest, [&](const Row& row) {
           return row.cells.size() == header.cells.size() + 1 &&
                  row.raw.starts_with('"') == is_quoted;
         });
}

}  // namespace uf::input

#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

namespace uf::input {

// One record of a file: a row of a table, or a JSON value with a cell for each of its fields.
struct Row {
  struct Element {
    size_t column;
    std::string_view text;
  };

  std::vector<std::string_view> cells;  // For a JSON list, its first element.
  std::vector<Element> later_elements;  // The rest of each list, in order.
  std::string_view raw;                 // The record's text, with its line end.
  uint64_t line = 0;                    // Where it starts, from 1.
  bool trimmed = false;                 // Whether a cell lost spaces.

  // An empty cell and a null are there. A field that the record lacks is not.
  bool has(size_t column) const { return column < cells.size() && cells[column].data() != nullptr; }
  std::string_view cell(size_t column) const { return column < cells.size() ? cells[column] : ""; }
  bool is_blank() const { return std::ranges::all_of(cells, &std::string_view::empty); }

  template <typename Visit>
  void for_each_value(size_t column, const Visit& visit) const {
    visit(cell(column));
    for (const Element& element : later_elements) {
      if (element.column == column) visit(element.text);
    }
  }
};

}  // namespace uf::input

#pragma once

#include <string_view>
#include <vector>

#include "tools/input/records/row_reader.h"

namespace uf::input {

// The first well-formed rows of a text, as one dialect splits them.
struct RowSample {
  RowSample(std::string_view text, Dialect dialect, Comments comments);

  RowSplitter splitter;  // Owns some of the cells.
  std::vector<Row> rows;
  size_t width = 1;       // Of most rows that have several cells.
  size_t agreeing = 0;    // The rows of that width.
  size_t split_rows = 0;  // The rows with several cells.
  bool starts_malformed = false;
};

}  // namespace uf::input

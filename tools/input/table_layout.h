#pragma once

#include <string>
#include <vector>

#include "tools/input/row_reader.h"

namespace uf::input {

// What the caller knows about a table, beyond the source's options.
struct TableHints {
  std::string delimiters;      // The candidates, likeliest first. Empty for all the usual ones.
  bool expect_header = false;  // There is one unless --no-header says otherwise.
  bool never_header = false;   // There is none unless --header says otherwise.
  bool comments = false;       // Whether comments may stand among the rows, not only above them.
  bool ragged = false;         // Rows are meant to differ in length.
};

struct TableLayout {
  Dialect dialect;
  Comments comments = Comments::kNone;
  std::vector<std::string> header;  // Empty if there is none.
  std::string header_text;          // Its row, with the line end.
  size_t preamble_bytes = 0;        // Up to the end of the header; else only a sep= line.
  size_t width = 0;                 // The header's cells, or else those of most rows.
  size_t empty_columns = 0;         // At the left edge, as when a sheet starts in column B.
};

// Works the layout out from a sample of the source, consumes nothing, and notes its doubts.
TableLayout detect_layout(TextSource& source, const TableHints& hints);

// Such as "separated by commas, with a header".
std::string describe(const TableLayout& layout);

}  // namespace uf::input

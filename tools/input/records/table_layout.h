#pragma once

#include <string>
#include <vector>

#include "tools/input/records/record_reader.h"
#include "tools/input/records/row_reader.h"

namespace uf::input {

struct TableLayout {
  Dialect dialect;
  Comments comments = Comments::kNone;  // Among the rows.
  std::vector<std::string> header;      // Empty if there is none.
  std::string header_text;              // Its row, with the line end.
  // Without a header: the cells of a comment just above the rows, if it has one for each column.
  std::vector<std::string> commented_names;
  bool is_drawn = false;      // With rules and columns, as psql and MySQL print tables.
  size_t sample_bytes = 0;    // How much of the text it was worked out from.
  size_t preamble_bytes = 0;  // What comes before the rows: a title, the header, a rule.
  size_t width = 0;           // The header's cells, or else those of most rows.
  size_t empty_columns = 0;   // At the left side, as when a sheet starts in column B.
};

// Works the layout out from a sample of the source, consumes nothing, and notes its doubts.
TableLayout detect_layout(TextSource& source, const RecordHints& hints);

// Such as "separated by commas, with a header".
std::string describe(const TableLayout& layout);

}  // namespace uf::input

#include "tools/input/records/row_sample.h"

#include <map>

namespace uf::input {

RowSample::RowSample(std::string_view text, Dialect dialect, Comments comments)
    : splitter(dialect) {
  constexpr size_t kSampleRows = 200;  // Lone keys, which show no delimiter, do not count.
  std::map<size_t, size_t> rows_by_width;
  for (Row row; !text.empty() && split_rows < kSampleRows;) {
    if (is_comment(text, comments)) {
      text.remove_prefix(line_length(text, true));
      continue;
    }
    const RowSplitter::Result result = splitter.split(text, true, row);
    text.remove_prefix(result.bytes);
    if (result.fault != nullptr && rows.empty()) starts_malformed = true;
    if (result.fault != nullptr || row.is_blank()) continue;
    rows.push_back(row);
    if (row.cells.size() < 2) continue;
    ++split_rows;
    // On a tie the later width wins, since titles come first.
    if (const size_t count = ++rows_by_width[row.cells.size()]; count >= agreeing) {
      agreeing = count;
      width = row.cells.size();
    }
  }
}

}  // namespace uf::input

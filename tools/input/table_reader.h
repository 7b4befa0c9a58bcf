#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tools/input/row_reader.h"
#include "tools/input/table_layout.h"

namespace uf::input {

// A delimited table whose delimiter, title and header are detected.
//
//   TextSource source(path, options);
//   TableReader table(source, {.expect_header = true});
//   const size_t text = table.column("text");
//   for (Row row; table.next(row);) use(row.cell(text));
//
// A row with more cells than the header is thrown as BadRow; one may have fewer. To copy rows byte
// for byte, write source.byte_order_mark(), then source.original_bytes() of preamble() and of each
// row.raw.
class TableReader {
 public:
  explicit TableReader(TextSource& source, const TableHints& hints = {});

  const TableLayout& layout() const { return layout_; }
  const std::vector<std::string>& header() const { return layout_.header; }
  const std::string& preamble() const { return preamble_; }  // The text up to the header's end.
  // By name, or by number from 1. Throws an error that lists the columns.
  size_t column(std::string_view name) const;

  // These work as RowReader's do.
  bool next(Row& row);
  bool next_buffered(Row& row);
  RowReader& rows() { return rows_; }

 private:
  bool accept(const Row& row);

  TextSource& source_;
  TableLayout layout_;
  std::string preamble_;
  RowReader rows_;
};

// Matches exactly if it can, and else ignoring case and taking spaces for underscores.
std::optional<size_t> find_column(std::span<const std::string> names, std::string_view name);
// What TableReader::column does, for any names.
size_t require_column(std::string_view file, std::span<const std::string> names, size_t width,
                      std::string_view name);

}  // namespace uf::input

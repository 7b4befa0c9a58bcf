#pragma once

#include "tools/input/records/record_reader.h"
#include "tools/input/records/row_reader.h"
#include "tools/input/records/table_layout.h"

namespace uf::input {

// The records of a delimited or drawn table, whose delimiter, title and header are detected. A row
// with more cells than the header is thrown as BadRow; one may have fewer.
class TableReader : public RecordReader {
 public:
  explicit TableReader(TextSource& source, const RecordHints& hints = {});

  const std::vector<std::string>& header() const { return layout_.header; }

  Sample sample() override;
  size_t column(std::string_view name, Use use) override;
  std::optional<size_t> optional_column(std::string_view name, Use use) override;
  void use_column(size_t, Use) override {}
  std::vector<std::string> names() const override { return header(); }
  bool next_buffered(Row& row) override;
  bool fill() override { return rows_.fill(); }

 private:
  bool is_record(Row& row);
  bool is_footer(const Row& row) const;
  void check_width(const Row& row) const;

  RecordHints hints_;
  TableLayout layout_;
  RowReader rows_;
  bool is_plain_;  // Every row that rows_ gives is a record.
};

}  // namespace uf::input

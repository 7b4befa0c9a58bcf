#pragma once

#include <memory>
#include <memory_resource>
#include <optional>
#include <vector>

#include "tools/input/records/row.h"
#include "tools/parquet/database.h"
#include "tools/parquet/field.h"
#include "tools/parquet/file.h"

namespace uf::input {

// One pass over some columns of a Parquet file. A row's line is its number from 1, and its raw text
// is the values that were read, with tabs between them.
class ParquetRows {
 public:
  struct Column {
    size_t index;  // In a row's cells.
    parquet::Selection selection;
  };

  // The file must outlive it.
  ParquetRows(const parquet::File& file, std::vector<Column> columns, bool wants_raw,
              std::optional<uint64_t> max_rows = {});

  // As RecordReader's.
  bool next_buffered(Row& row);
  bool fill();
  double share_read() const;

 private:
  void take_list(size_t column, Row& row) const;
  std::string_view raw_text(const Row& row);

  const parquet::File& file_;
  std::vector<Column> columns_;
  bool wants_raw_;
  uint64_t expected_rows_;
  size_t width_ = 0;
  std::unique_ptr<parquet::Query> query_;  // Null at the end.

  std::vector<parquet::TextVector> vectors_;  // Of the chunk, one for each column.
  std::pmr::monotonic_buffer_resource raw_texts_;
  size_t chunk_rows_ = 0;
  size_t next_in_chunk_ = 0;
  uint64_t rows_read_ = 0;
};

}  // namespace uf::input

#include "tools/input/records/parquet_rows.h"

#include <algorithm>

#include "libuf/base/check.h"

namespace uf::input {

ParquetRows::ParquetRows(const parquet::File& file, std::vector<Column> columns, bool wants_raw,
                         std::optional<uint64_t> max_rows)
    : file_(file),
      columns_(std::move(columns)),
      wants_raw_(wants_raw),
      expected_rows_(std::min(file.rows(), max_rows.value_or(UINT64_MAX))) {
  std::ranges::sort(columns_, {}, &Column::index);
  std::string expressions;
  for (const Column& column : columns_) {
    expressions += (expressions.empty() ? "" : ", ") + column.selection.sql;
    width_ = column.index + 1;
  }
  query_ = file.select(expressions.empty() ? "NULL" : expressions,
                       max_rows ? fmt::format("LIMIT {}", *max_rows) : "");
}

bool ParquetRows::fill() {
  if (next_in_chunk_ < chunk_rows_) return true;
  if (!query_) return false;
  raw_texts_.release();
  vectors_.clear();
  next_in_chunk_ = chunk_rows_ = 0;
  chunk_rows_ = query_->next_chunk();
  if (rows_read_ + chunk_rows_ > expected_rows_ ||
      (chunk_rows_ == 0 && rows_read_ < expected_rows_)) {
    chunk_rows_ = 0;
    fail("{} is damaged: it does not have the {} rows that it declares; copy or write it again",
         file_.name(), file_.rows());
  }
  if (chunk_rows_ == 0) {
    query_.reset();
    return false;
  }
  for (size_t i = 0; i < columns_.size(); ++i) vectors_.push_back(query_->vector(i));
  return true;
}

bool ParquetRows::next_buffered(Row& row) {
  if (next_in_chunk_ == chunk_rows_) return false;
  row.cells.assign(width_, {});
  row.later_elements.clear();
  for (size_t i = 0; i < columns_.size(); ++i) {
    if (columns_[i].selection.is_list) {
      take_list(i, row);
    } else {
      row.cells[columns_[i].index] = vectors_[i].text(next_in_chunk_);
    }
  }
  row.raw = wants_raw_ ? raw_text(row) : "";
  row.line = ++rows_read_;
  ++next_in_chunk_;
  return true;
}

void ParquetRows::take_list(size_t column, Row& row) const {
  const size_t index = columns_[column].index;
  const parquet::TextVector elements = vectors_[column].elements();
  const auto [offset, length] = vectors_[column].list(next_in_chunk_);
  row.cells[index] = "";
  for (uint64_t i = offset; i < offset + length; ++i) {
    const std::string_view text = elements.text(i);
    if (row.cells[index].empty()) {
      row.cells[index] = text;
    } else if (!text.empty()) {
      row.later_elements.push_back({index, text});
    }
  }
}

std::string_view ParquetRows::raw_text(const Row& row) {
  const auto for_each_value = [&](const auto& visit) {
    for (const Column& column : columns_) row.for_each_value(column.index, visit);
  };
  size_t size = 0;
  for_each_value([&](std::string_view value) { size += value.size() + 1; });
  if (size == 0) return "";
  char* const text = static_cast<char*>(raw_texts_.allocate(size, 1));
  char* end = text;
  for_each_value([&](std::string_view value) {
    end += value.copy(end, value.size());
    *end++ = '\t';
  });
  end[-1] = '\n';
  return {text, size};
}

double ParquetRows::share_read() const {
  return static_cast<double>(rows_read_) /
         static_cast<double>(std::max<uint64_t>(expected_rows_, 1));
}

}  // namespace uf::input

#include "tools/parquet/text_table.h"

#include "libuf/base/check.h"
#include "tools/parquet/database.h"
#include "tools/parquet/library.h"

namespace uf::parquet {

TextTable::TextTable(std::vector<std::string> column_names) : names_(std::move(column_names)) {
  require_library();
  while (columns_.size() < names_.size()) columns_.emplace_back(space_);
}

void TextTable::add_row(std::initializer_list<std::string_view> cells) {
  UF_CHECK(cells.size() == columns_.size());
  for (size_t i = 0; i < columns_.size(); ++i) columns_[i].put_text(std::data(cells)[i]);
  ++rows_;
}

void TextTable::write(bool as_binary, const ByteSink& sink) {
  Database database;
  std::string calls;
  for (size_t i = 0; i < columns_.size(); ++i) {
    columns_[i].end_writing();
    const std::string function = fmt::format("next_cell_{}", i);
    database.define(function, as_binary ? duckdb::TypeId::kBlob : duckdb::TypeId::kVarchar,
                    [&column = columns_[i]](duckdb::Handle vector, size_t count) {
                      for (size_t row = 0; row < count; ++row) {
                        const std::string_view cell = column.text();
                        duckdb::api().assign_string(vector, row, cell.data(), cell.size());
                      }
                    });
    calls += fmt::format("{}{}() AS {}", i == 0 ? "" : ", ", function, sql_name(names_[i]));
  }
  parquet::write(database, fmt::format("SELECT {} FROM range({})", calls, rows_), "zstd", sink);
}

}  // namespace uf::parquet

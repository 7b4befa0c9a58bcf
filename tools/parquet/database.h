#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/parquet/column_type.h"
#include "tools/parquet/duckdb_api.h"

namespace uf::parquet {

std::string sql_name(std::string_view name);  // As a quoted identifier.
std::string sql_text(std::string_view text);  // As a string literal.

// An empty DuckDB in memory. It loads no extension and works on the caller's thread alone, so rows
// come in the order of their files.
class Database {
 public:
  // Gives the next `count` values of a function, in a vector. It may throw.
  using Generator = std::function<void(duckdb::Handle vector, size_t count)>;

  Database();
  static Database& shared();  // Opening one takes longer than reading a small file.

  // Defines the SQL function name(), which has a new value for each row.
  void define(const std::string& name, duckdb::TypeId type, Generator generator);

 private:
  friend class Query;

  duckdb::Owned handle_;
};

// A column of a chunk, which must be of text, of bytes, or of lists of those.
class TextVector {
 public:
  explicit TextVector(duckdb::Handle vector);

  // A null is empty. The view is never of a null pointer, and lasts as long as the chunk.
  std::string_view text(size_t row) const {
    if (is_null(row)) return "";
    const duckdb::String& value = static_cast<const duckdb::String*>(values_)[row];
    const bool is_inline = value.size <= duckdb::String::kMaxInlineBytes;
    return {is_inline ? reinterpret_cast<const char*>(&value) + sizeof value.size : value.bytes,
            value.size};
  }
  // For lists: where a row's are among the elements.
  duckdb::ListEntry list(size_t row) const {
    return is_null(row) ? duckdb::ListEntry{} : static_cast<const duckdb::ListEntry*>(values_)[row];
  }
  TextVector elements() const;

 private:
  bool is_null(size_t row) const {
    return validity_ != nullptr && (validity_[row / 64] >> (row % 64) & 1) == 0;
  }

  duckdb::Handle vector_;
  const void* values_;
  const uint64_t* validity_;
};

// Runs a statement, and streams its rows in chunks of up to 2,048.
class Query {
 public:
  // Makes the message of an error, given DuckDB's.
  using Explain = std::function<std::string(const std::string& cause)>;

  Query(Database& database, const std::string& sql, Explain explain);

  std::vector<ColumnType> columns();
  // Replaces the chunk, and returns how many rows it has: none at the end.
  size_t next_chunk();
  TextVector vector(size_t column) const;
  // For a small result whose columns are all text.
  std::vector<std::vector<std::string>> all_rows();

 private:
  struct OwnedResult : duckdb::Result {
    ~OwnedResult() { duckdb::api().destroy_result(this); }
  };

  [[noreturn]] void fail_with(const char* cause) const;

  Explain explain_;
  duckdb::Owned connection_;
  duckdb::Owned statement_;
  OwnedResult result_;
  duckdb::Owned chunk_;
};

}  // namespace uf::parquet

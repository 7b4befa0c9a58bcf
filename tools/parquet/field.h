#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/parquet/column_type.h"

namespace uf::parquet {

// SQL for the text of a field in each row.
struct Selection {
  std::string sql;
  bool is_list = false;  // Of texts. Else there is one.
};

// A column, or something within one that a dotted path leads to. A path passes through a list to
// each of its elements, and takes a map's keys for the names of fields.
class Field {
 public:
  explicit Field(const ColumnType& column);  // Which must outlive it, and the fields within it.

  const std::string& path() const { return path_; }
  bool holds_objects() const;   // Structs or maps, perhaps in lists.
  duckdb::TypeId type() const;  // Of what it holds, within any lists.

  std::vector<Field> members() const;  // Of a struct.
  // For a map: the field that this longer path names, whether or not any row has its key.
  std::optional<Field> find_in_map(std::string_view path) const;

  // A number or a date gives its usual spelling, binary its own bytes, and NaN a null. An object
  // gives all the strings within it.
  Selection select() const;

 private:
  Field within(const std::string& name, const ColumnType& type) const;

  const ColumnType* column_;
  std::vector<std::string> steps_;  // The names that lead from the column to `type_`.
  const ColumnType* type_;
  std::string path_;
};

}  // namespace uf::parquet

#pragma once

#include <string>
#include <vector>

#include "tools/parquet/duckdb_api.h"

namespace uf::parquet {

// A column or a field, with all that is nested in it.
struct ColumnType {
  std::string name;  // Empty for a list's element and a map's value.
  duckdb::TypeId id;
  std::vector<ColumnType> children;  // A struct's fields, a list's element or a map's value.
};

// Destroys the handle, which is of a logical type.
ColumnType take_column_type(std::string name, duckdb::Handle type);

}  // namespace uf::parquet

#include "tools/parquet/column_type.h"

#include <memory>

namespace uf::parquet {

using duckdb::api;
using duckdb::TypeId;

ColumnType take_column_type(std::string name, duckdb::Handle type) {
  const duckdb::Owned owned(api().destroy_logical_type, type);
  ColumnType column{std::move(name), api().get_type_id(type)};
  if (column.id == TypeId::kList) {
    column.children.push_back(take_column_type("", api().list_type_child_type(type)));
  } else if (column.id == TypeId::kMap) {
    column.children.push_back(take_column_type("", api().map_type_value_type(type)));
  } else if (column.id == TypeId::kStruct) {
    for (size_t i = 0; i < api().struct_type_child_count(type); ++i) {
      const std::unique_ptr<char, void (*)(void*)> field(api().struct_type_child_name(type, i),
                                                         api().free);
      column.children.push_back(
          take_column_type(field.get(), api().struct_type_child_type(type, i)));
    }
  }
  return column;
}

}  // namespace uf::parquet

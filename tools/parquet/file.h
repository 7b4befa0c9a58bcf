#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tools/parquet/column_type.h"

namespace uf::parquet {

class Query;

// A column whose one value comes from the name of a folder, such as lang=en.
struct Partition {
  std::string name;
  std::string value;  // Empty for a null.
};

// An open Parquet file. DuckDB reaches it by its descriptor, so it is one file however it is
// renamed, and no character of its name is taken for a pattern.
class File {
 public:
  // It keeps a copy of the descriptor. `folders`, such as "lang=en/year=2020", give its partitions.
  // Throws if the library is missing or the file is damaged.
  File(int descriptor, std::string name, std::string_view folders);

  const std::string& name() const { return name_; }
  uint64_t bytes() const { return bytes_; }
  uint64_t rows() const { return rows_; }
  std::span<const ColumnType> columns() const { return columns_; }
  const std::vector<Partition>& partitions() const { return partitions_; }

  // Streams the values of a list of SQL expressions, for each row in order.
  std::unique_ptr<Query> select(const std::string& expressions, std::string_view limit = "") const;
  // Each column's name and type.
  std::vector<std::vector<std::string>> describe() const;
  std::string codec() const;  // Of its first column, or snappy if it has no rows.
  // The fields, at any depth, whose rows in DuckDB's parquet_schema meet an SQL condition.
  std::vector<std::string> fields_where(std::string_view condition) const;
  // Those of decimals with over 38 digits, which DuckDB rounds to doubles.
  std::vector<std::string> rounded_fields() const { return fields_where("precision > 38"); }

  // SQL for the rows of these files, one after another.
  static std::string scan(std::span<const File* const> files);

 private:
  struct Descriptor {
    explicit Descriptor(int number) : number(number) {}
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;
    ~Descriptor();

    int number;
  };

  void add_partitions(std::string_view folders);
  std::string path() const;
  std::unique_ptr<Query> query(const std::string& sql) const;

  std::string name_;
  Descriptor descriptor_;
  uint64_t bytes_ = 0;
  uint64_t rows_ = 0;
  std::vector<ColumnType> columns_;
  std::vector<Partition> partitions_;
};

}  // namespace uf::parquet

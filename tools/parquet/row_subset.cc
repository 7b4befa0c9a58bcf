#include "tools/parquet/row_subset.h"

#include <algorithm>
#include <charconv>
#include <span>

#include "libuf/base/check.h"
#include "libuf/base/descriptors.h"
#include "libuf/base/text.h"
#include "tools/parquet/database.h"

namespace uf::parquet {
namespace {

// While rows are copied, this column has the number of each one's file from 1, or 0 to drop it.
constexpr std::string_view kFileNumber = R"("the number of the file, if the row is chosen")";

// Conditions on DuckDB's parquet_schema.
constexpr std::string_view kLocalMilliseconds =
    "logical_type LIKE 'TimestampType(isAdjustedToUTC=0%MilliSeconds()%'";
constexpr std::string_view kRetyped =
    "type = 'INT96' OR converted_type IN ('TIMESTAMP_MILLIS', 'TIME_MILLIS', 'ENUM') "
    "OR logical_type LIKE '%MilliSeconds()%' OR logical_type LIKE 'Float16%' OR logical_type LIKE "
    "'NullType%' "
    "OR (type = 'FIXED_LEN_BYTE_ARRAY' AND converted_type IS NULL AND logical_type IS NULL)";
constexpr std::string_view kZonedNanoseconds =
    "logical_type LIKE 'TimestampType(isAdjustedToUTC=1%NanoSeconds()%'";

bool is_integer_or_null(const std::string& text) {
  int64_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return text.empty() || std::to_string(number) == text;
}

// DuckDB reads them as microseconds, and can be told to write them as they were.
std::vector<std::string> columns_in_milliseconds(const File& file) {
  std::vector<std::string> names = file.fields_where(kLocalMilliseconds);
  const auto described = file.describe();
  std::erase_if(names, [&](const std::string& name) {
    // The name could also be that of a field within another column.
    return std::ranges::count(described, std::vector<std::string>{name, "TIMESTAMP"}) == 0 ||
           file.fields_where("name = " + sql_text(name)).size() > 1;
  });
  return names;
}

}  // namespace

bool RowSubset::add_file(std::shared_ptr<const File> file) {
  if (const auto rounded = file->rounded_fields(); !rounded.empty()) {
    fail("{} cannot be copied exactly: {} has decimals of over 38 digits. Store them as strings",
         file->name(), quote(rounded[0]));
  }
  std::vector<std::vector<std::string>> columns = file->describe();
  for (const Partition& partition : file->partitions()) columns.push_back({partition.name});
  if (files_.empty()) {
    columns_ = columns;
    raise_descriptor_limit();
  }
  if (columns != columns_) return false;
  chosen_.resize(chosen_.size() + file->rows());
  files_.push_back(std::move(file));
  return true;
}

std::vector<std::string> RowSubset::retyped_fields() const {
  const File& first = *files_.at(0);
  std::vector<std::string> names =
      first.fields_where(fmt::format("{} OR {}", kRetyped, kZonedNanoseconds));
  for (const std::string& name : columns_in_milliseconds(first)) std::erase(names, name);
  return names;
}

std::string RowSubset::partition_sql(size_t partition) const {
  std::string values;
  bool are_integers = true;
  for (const auto& file : files_) {
    const std::string& value = file->partitions()[partition].value;
    values += (values.empty() ? "" : ", ") + (value.empty() ? "NULL" : sql_text(value));
    are_integers = are_integers && is_integer_or_null(value);
  }
  return fmt::format("CAST([{}] AS {}[])[{}] AS {}", values, are_integers ? "BIGINT" : "VARCHAR",
                     kFileNumber, sql_name(files_[0]->partitions()[partition].name));
}

std::string RowSubset::columns_sql() const {
  const File& first = *files_.at(0);
  const std::vector<std::string> in_milliseconds = columns_in_milliseconds(first);
  std::string sql;
  for (const ColumnType& column : first.columns()) {
    const std::string name = sql_name(column.name);
    if (!sql.empty()) sql += ", ";
    sql += std::ranges::count(in_milliseconds, column.name) == 0
               ? name
               : fmt::format("CAST({0} AS TIMESTAMP_MS) AS {0}", name);
  }
  for (size_t i = 0; i < first.partitions().size(); ++i) sql += ", " + partition_sql(i);
  return sql;
}

void RowSubset::write(const ByteSink& sink) const {
  std::vector<const File*> files;
  files.reserve(files_.size());
  for (const auto& file : files_) files.push_back(file.get());

  uint64_t row = 0;
  size_t files_begun = 0;
  uint64_t end_of_file = 0;
  const auto next_file_number = [&] {
    if (row == rows()) fail("the files have more rows than they had");
    while (row == end_of_file) end_of_file += files[files_begun++]->rows();
    return static_cast<int64_t>(chosen_[row++] ? files_begun : 0);
  };
  Database database;
  database.define("next_file_number", duckdb::TypeId::kBigint,
                  [&](duckdb::Handle vector, size_t count) {
                    auto* numbers = static_cast<int64_t*>(duckdb::api().vector_get_data(vector));
                    std::generate_n(numbers, count, next_file_number);
                  });
  parquet::write(
      database,
      fmt::format("SELECT {0} FROM (SELECT *, next_file_number() AS {1} FROM {2}) WHERE {1} > 0",
                  columns_sql(), kFileNumber, File::scan(files)),
      files[0]->codec(), sink);
  if (row != rows()) fail("the Parquet inputs changed while they were read; repeat the run");
}

}  // namespace uf::parquet

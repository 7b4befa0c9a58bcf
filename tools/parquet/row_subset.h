#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "tools/parquet/file.h"
#include "tools/parquet/write.h"

namespace uf::parquet {

// Copies chosen rows of some Parquet files into one, in order, with all their columns and the first
// file's codec. Rows are numbered from 0 through all the files. It holds a bit for each row, and
// each file open.
class RowSubset {
 public:
  // False if its columns or their types differ from those of the earlier files. Throws if its
  // values cannot be copied exactly.
  bool add_file(std::shared_ptr<const File> file);
  uint64_t rows() const { return chosen_.size(); }
  void choose(uint64_t row) { chosen_.at(row) = true; }

  // The fields whose values are copied, but whose type becomes the nearest that DuckDB writes.
  std::vector<std::string> retyped_fields() const;
  void write(const ByteSink& sink) const;

 private:
  std::string columns_sql() const;
  std::string partition_sql(size_t partition) const;

  std::vector<std::shared_ptr<const File>> files_;
  std::vector<std::vector<std::string>> columns_;  // As File::describe gives them.
  std::vector<bool> chosen_;
};

}  // namespace uf::parquet

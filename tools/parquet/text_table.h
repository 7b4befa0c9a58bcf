#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "tools/files/scratch_stream.h"
#include "tools/parquet/write.h"

namespace uf::parquet {

// Collects rows of text in $TMPDIR, and writes them as a Parquet file.
class TextTable {
 public:
  // Throws if the library is missing.
  explicit TextTable(std::vector<std::string> column_names);

  void add_row(std::initializer_list<std::string_view> cells);
  // Call it once. The columns are strings, unless `as_binary`, which cells that are not UTF-8 need.
  void write(bool as_binary, const ByteSink& sink);

 private:
  std::vector<std::string> names_;
  files::ScratchSpace space_{{.memory_bytes = 0}};
  std::vector<files::ScratchStream> columns_;
  uint64_t rows_ = 0;
};

}  // namespace uf::parquet

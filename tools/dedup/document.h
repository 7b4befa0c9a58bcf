#pragma once

#include <cstdint>
#include <string>

namespace uf::dedup {

struct Document {
  std::string id;
  std::string text;
  // The row or JSON object as it stands in its file, in UTF-8. For a whole file, its path.
  std::string record;
  // For the copy that --output makes: the record's own bytes if they are not UTF-8, or for a row of
  // Parquet its number.
  std::string original;
  std::string file;  // For messages.
  uint64_t line = 1;
  bool is_parquet = false;
};

}  // namespace uf::dedup

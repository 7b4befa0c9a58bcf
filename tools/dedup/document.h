#pragma once

#include <cstdint>
#include <string>

namespace uf::dedup {

struct Document {
  std::string id;
  std::string text;
  // The row or JSON object as it stands in its file, in UTF-8. For a whole file, its path.
  std::string record;
  std::string original;  // The record's own bytes, if they were asked for and are not UTF-8.
  std::string file;      // For messages.
  uint64_t line = 1;
};

}  // namespace uf::dedup

#pragma once

#include <cstdint>
#include <string>

namespace uf::dedup {

struct Document {
  std::string id;
  std::string text;
  // The row or JSON object as it stands in its file, in UTF-8. For a whole file, its path.
  std::string record;
  std::string file;  // For messages.
  uint64_t line = 1;
};

}  // namespace uf::dedup

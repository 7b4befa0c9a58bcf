#pragma once

#include <string_view>

namespace uf {

// Redis's patterns: * ? [abc] [^a-z] and \ to escape. Unlike fnmatch, it is safe for any bytes.
bool matches_glob(std::string_view pattern, std::string_view text);

}  // namespace uf

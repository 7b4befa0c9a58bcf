#pragma once

#include <string_view>

namespace uf::input {

// Whether a file with these first bytes is Parquet. Throws if it is not, but its name says so.
bool starts_as_parquet(std::string_view head, std::string_view name);

}  // namespace uf::input

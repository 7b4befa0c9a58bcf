#pragma once

#include <span>

#include "tools/input/records/row.h"

namespace uf::input {

enum class HeaderGuess {
  kData,
  kUnsure,       // Words above words.
  kHeader,       // It is unlike the rows below it.
  kKnownHeader,  // It has a pair of names such as source and target.
};

HeaderGuess guess_header(const Row& first, std::span<const Row> rest);

// Whether each row starts with a row number for which the header has no cell, as in R's
// write.table and in a printed data frame.
bool lacks_index_name(const Row& header, std::span<const Row> rest);

}  // namespace uf::input

#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "tools/input/row_splitter.h"

namespace uf::input {

enum class HeaderGuess {
  kData,
  kUnsure,       // Words above words.
  kHeader,       // It is unlike the rows below it.
  kKnownHeader,  // It has a pair of names such as source and target.
};

HeaderGuess guess_header(const Row& first, std::span<const Row> rest);

// The columns that customary names, such as source and target or id_l and id_r, mark as a pair.
std::optional<std::pair<size_t, size_t>> find_named_pair(std::span<const std::string> names);

bool is_score_name(std::string_view name);

// A finite number, as a spreadsheet may write it: also with a plus sign or a decimal comma.
std::optional<double> parse_score(std::string_view text);

}  // namespace uf::input

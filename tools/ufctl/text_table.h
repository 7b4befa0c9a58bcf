#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace uf::ctl {

// Rows as lines, in aligned columns. `alignment` has '<' or '>' for each column. Cells are made
// printable, so that each row stays one line.
std::string text_table(std::string_view alignment, std::vector<std::vector<std::string>> rows);

// As in [#####-----]. Anything above nothing shows, and only the whole fills it.
std::string text_bar(uint64_t part, uint64_t whole);

}  // namespace uf::ctl

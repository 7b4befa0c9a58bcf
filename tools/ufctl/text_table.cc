#include "tools/ufctl/text_table.h"

#include <algorithm>

#include "libuf/base/text.h"

namespace uf::ctl {

std::string text_table(std::string_view alignment, std::vector<std::vector<std::string>> rows) {
  std::vector<size_t> widths(alignment.size());
  for (auto& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) {
      row[i] = printable(row[i]);
      widths.at(i) = std::max(widths.at(i), row[i].size());
    }
  }
  std::string text;
  for (auto& row : rows) {
    while (!row.empty() && row.back().empty()) row.pop_back();
    for (size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - row[i].size(), ' ');
      text += alignment[i] == '>' ? padding + row[i] : row[i];
      if (i + 1 < row.size()) text += (alignment[i] == '>' ? "" : padding) + "  ";
    }
    text += '\n';
  }
  return text;
}

std::string text_bar(uint64_t part, uint64_t whole) {
  constexpr uint64_t kColumns = 24;
  const uint64_t filled = part == 0       ? 0
                          : part >= whole ? kColumns
                                          : std::max<uint64_t>(1, part * kColumns / whole);
  return '[' + std::string(filled, '#') + std::string(kColumns - filled, '-') + ']';
}

}  // namespace uf::ctl

#pragma once

#include <algorithm>
#include <vector>

namespace uf {

// Sorts them, and drops the repeats.
template <typename T>
void keep_distinct(std::vector<T>& all) {
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
}

}  // namespace uf

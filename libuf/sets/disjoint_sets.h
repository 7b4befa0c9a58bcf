#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace uf {

// The plain union-find, of the numbers below a limit. A set's root is its least number.
class DisjointSets {
 public:
  explicit DisjointSets(size_t limit) : parents_(limit) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  uint32_t root(uint32_t number) {
    while (parents_[number] != number) number = parents_[number] = parents_[parents_[number]];
    return number;
  }
  bool unite(uint32_t a, uint32_t b) {  // False if they were in one set.
    a = root(a);
    b = root(b);
    parents_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

 private:
  std::vector<uint32_t> parents_;
};

}  // namespace uf

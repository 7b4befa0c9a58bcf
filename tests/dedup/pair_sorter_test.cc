#include "tools/dedup/pair_sorter.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <random>

namespace uf::dedup {
namespace {

TEST_CASE("pairs come out sorted, however many runs they fill") {
  constexpr size_t kRunPairs = 7;
  std::mt19937_64 random(1);
  for (const size_t count :
       {size_t{0}, size_t{1}, kRunPairs, size_t{100}, 3 * kRunPairs * PairSorter::kMaxMergedRuns}) {
    std::vector<Pair> expected(count);
    PairSorter sorter(kRunPairs);
    for (Pair& pair : expected) sorter.add(pair = {random() % 50, random() % 50});
    std::sort(expected.begin(), expected.end());
    std::vector<Pair> sorted;
    for (sorter.sort(); !sorter.empty(); sorter.pop()) sorted.push_back(sorter.front());
    CHECK(sorted == expected);
  }
}

}  // namespace
}  // namespace uf::dedup

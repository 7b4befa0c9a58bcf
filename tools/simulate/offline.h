#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "libuf/base/ids.h"

// What an algorithm that knows the final sets in advance would move.
namespace uf::simulate {

// For each final set and each node, how many of the set's items started there.
using OriginMatrix = std::vector<std::vector<uint64_t>>;

// OPT in the paper's model, where there are as many sets as nodes and each node ends with one.
// Two nodes take Lemma 3's formula, for which sets and starting loads must be equal in size.
uint64_t optimum(const OriginMatrix& sets);
// The same for any square table, as an assignment problem.
uint64_t cheapest_matching(const OriginMatrix& sets);

// APPROX (Algorithm 3), which ignores capacity.
struct Approximation {
  std::vector<NodeId> homes;
  uint64_t moves = 0;
};
Approximation approximate(const OriginMatrix& sets);

}  // namespace uf::simulate

#pragma once

#include <array>
#include <string_view>

#include "tools/simulate/trace.h"

namespace uf::simulate {

inline constexpr std::array<std::string_view, 10> kReferenceWorkloads = {"planted:0.002:random",
                                                                         "planted:0.002:grow",
                                                                         "planted:0.05:random",
                                                                         "planted:0.05:doubling",
                                                                         "planted:0.3:random",
                                                                         "planted:0.3:doubling",
                                                                         "planted:1:random",
                                                                         "planted:1:doubling",
                                                                         "clusters",
                                                                         "dodge"};

// A seed gives the same trace on every platform. The workloads:
//
//   planted:FRACTION:ORDER  The paper's model: in the end there is one set a node. FRACTION of the
//                           items start on a random node and the rest with their set. ORDER is
//                           `random` (a random tree's pairs, shuffled), `doubling` (equal sets
//                           merge) or `grow` (two strays, then one item at a time).
//   clusters                Heavy-tailed set sizes and random starting nodes.
//   dodge                   One set that only ever doubles by a union within its node.
//
// For planted and dodge, the item count is rounded down to a multiple of the node count.
Trace generate(std::string_view workload, uint64_t items, size_t nodes, uint64_t seed);

}  // namespace uf::simulate

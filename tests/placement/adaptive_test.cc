#include <doctest/doctest.h>

#include <cmath>

#include "tools/simulate/simulation.h"
#include "tools/simulate/workloads.h"

namespace uf::simulate {
namespace {

double mean_ratio(Policy policy, uint64_t items, size_t nodes, uint64_t seed) {
  double log_sum = 0;
  for (const std::string_view workload : kReferenceWorkloads) {
    const Result result = replay(generate(workload, items, nodes, seed), {policy, nodes});
    CHECK(result.spread_sets == 0);
    log_sum += std::log(result.ratio().value());
  }
  return std::exp(log_sum / kReferenceWorkloads.size());
}

TEST_CASE("adaptive moves about twice the lower bound, on any seed and node count") {
  for (const size_t nodes : {2, 5, 8, 16}) {
    CAPTURE(nodes);
    const double ratio = mean_ratio(Policy::kAdaptive, 32768, nodes, 100 + nodes);
    CHECK(ratio <= 2.25);
    CHECK(ratio < mean_ratio(Policy::kPaper, 32768, nodes, 100 + nodes));
  }
}

// The invariant on which its bound rests.
TEST_CASE("while adaptive votes, a set has a quarter of its items from outside any other node") {
  for (uint64_t seed = 0; seed < 30; ++seed) {
    const size_t nodes = 2 + seed % 4;
    const Trace trace = generate(kReferenceWorkloads.at(2 + seed % 7), 200 * nodes, nodes, seed);
    // So much room that the voting phase lasts.
    Simulation simulation({Policy::kAdaptive, nodes, 0.5, 1'000'000}, trace.origins);
    bool holds = true;
    for (const auto& [first, second] : trace.unions) {
      simulation.unite(first, second);
      uint64_t size = 0;
      uint64_t most_elsewhere = 0;
      for (const auto& [node, count] : simulation.placement().origins(simulation.set_of(first))) {
        size += count;
        if (node == simulation.node_of(first)) continue;
        most_elsewhere = std::max<uint64_t>(most_elsewhere, count);
      }
      holds &= 4 * (size - most_elsewhere) >= size;
    }
    CAPTURE(seed);
    CHECK(simulation.result().progress.phase == Phase::kVoting);
    CHECK(holds);
  }
}

}  // namespace
}  // namespace uf::simulate

// The claims of the paper's section 5.1 about messages, and counterexamples to what fails as
// printed. The constants are a little above the largest that these instances give.

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "tools/simulate/simulation.h"
#include "tools/simulate/workloads.h"

namespace uf::simulate {
namespace {

using distributed::Kind;

Result run_servers(const Trace& trace, size_t nodes, double epsilon) {
  return replay(trace, {Policy::kPaper, nodes, epsilon, std::nullopt, true});
}

// The paper takes n as known to all, so its bounds leave out the census.
double messages_of(const Result& result) {
  return static_cast<double>(result.messages.value().total() - result.messages->of(Kind::kCensus));
}

// Runs of the paper's model with this many items, in each order of unions, on 2 to 64 nodes.
std::vector<Result> planted_runs(uint64_t items, double epsilon,
                                 double (*scattered_fraction)(double nodes)) {
  std::vector<Result> results;
  for (const size_t nodes : {2, 4, 16, 64}) {
    const std::string fraction = std::to_string(scattered_fraction(static_cast<double>(nodes)));
    for (const char* order : {":random", ":doubling", ":grow"}) {
      const Trace trace = generate("planted:" + fraction + order, items, nodes, items + nodes);
      results.push_back(run_servers(trace, nodes, epsilon));
    }
  }
  return results;
}

TEST_CASE("5.1: with an optimum M of O(epsilon n / (l log l)), there are O(M log n) messages") {
  for (const uint64_t items : {1 << 12, 1 << 14, 1 << 16}) {
    CAPTURE(items);
    double constant = 0;
    const auto few = [](double nodes) { return 0.4 / (4 * nodes * std::log2(nodes)); };
    for (const Result& result : planted_runs(items, 0.4, few)) {
      REQUIRE(result.progress.phase == Phase::kVoting);
      const double bound = static_cast<double>(result.optimum.value()) * std::log2(items);
      CHECK(messages_of(result) <= 1.6 * bound);
      // The costliest move is that of a single item: one message of each sort that voting has.
      CHECK(messages_of(result) <= 10 * result.moves());
      if (bound > 0) constant = std::max(constant, messages_of(result) / bound);
    }
    CHECK(constant > 1);  // So the bound above is close.
  }
}

TEST_CASE("5.1: with a larger M, there are O(n log n + (l^2 + M l) log n / epsilon) messages") {
  for (const uint64_t items : {1 << 10, 1 << 12, 1 << 14}) {
    CAPTURE(items);
    const auto n = static_cast<double>(items);
    double constant = 0;
    int rebalanced = 0;
    const auto just_enough = [](double nodes) { return 0.8 / nodes; };
    for (const auto fraction : {+just_enough, +[](double) { return 1.0; }}) {
      for (const Result& result : planted_runs(items, 0.4, fraction)) {
        const auto nodes = static_cast<double>(result.settings.nodes);
        const auto optimum = static_cast<double>(result.optimum.value());
        const double bound = (n + (nodes * nodes + optimum * nodes) / 0.4) * std::log2(n);
        constant = std::max(constant, messages_of(result) / bound);
        rebalanced += result.progress.rebalances > 0;
        // The bound is loose, so this is the sharper test: the root hears of each item and each
        // union once, and otherwise has two messages with each server for a rebalance.
        CHECK(result.messages->of(Kind::kRebalance) <=
              2 * items + 2 * result.settings.nodes * result.progress.rebalances);
      }
    }
    CHECK(constant <= 0.25);
    CHECK(rebalanced >= 8);
  }
}

// Node i starts with the items from i * items_per_node on.
Trace even_start(size_t nodes, uint32_t items_per_node, std::vector<Union> unions) {
  Trace trace{{}, std::move(unions)};
  for (const NodeId node : placement::first_nodes(nodes)) {
    trace.origins.insert(trace.origins.end(), items_per_node, node);
  }
  return trace;
}

TEST_CASE("counterexample: the receiver of a set cannot check the stopping criterion alone") {
  // Two items from nodes 2 and 3 overload the branch of nodes 0 and 1. Node 1 gets one from node 3
  // in both runs, and neither of them has any part in the union that makes the difference.
  const Union from_3_to_1 = {40, 120};
  const Union from_2_to_0 = {0, 80};
  CHECK(run_servers(even_start(4, 40, {from_3_to_1}), 4, 0.1).progress.phase == Phase::kVoting);
  CHECK(run_servers(even_start(4, 40, {from_2_to_0}), 4, 0.1).progress.phase == Phase::kVoting);
  CHECK(run_servers(even_start(4, 40, {from_2_to_0, from_3_to_1}), 4, 0.1).progress.phase ==
        Phase::kRebalancing);
}

TEST_CASE("counterexample: the unions alone do not let the root plan a rebalance") {
  // Node 1 overflows, and has to shed items that no union has named. The runs differ only in where
  // such items start, so the root, node 0, would hear the same in both.
  const Trace trace = even_start(3, 4, {{4, 8}, {4, 9}});
  Trace swapped = trace;
  std::swap(swapped.origins[5], swapped.origins[10]);
  const auto moved_items = [](const Trace& start) {
    Simulation simulation({Policy::kPaper, 3, 0.1, std::nullopt, true}, start.origins);
    simulation.play(start.unions);
    REQUIRE(simulation.result().progress.rebalances == 1);
    std::vector<uint32_t> moved;
    for (uint32_t item = 0; item < start.origins.size(); ++item) {
      if (simulation.node_of(item) != start.origins[item]) moved.push_back(item);
    }
    return moved;
  };
  CHECK(moved_items(trace) != moved_items(swapped));
}

TEST_CASE("counterexample: with l = sqrt(epsilon n), messages can outgrow moves without bound") {
  // Each node joins its own items, except that nodes 0 and 1 trade just more than their spare room.
  // That takes one small rebalance, for which the root collects nearly n unions.
  constexpr double kEpsilon = 0.25;
  for (const uint32_t nodes : {8, 16, 32, 64}) {
    CAPTURE(nodes);
    const uint32_t size = 4 * nodes;
    const uint32_t traded = nodes + 1;
    Trace trace = even_start(nodes, size, {});
    for (uint32_t item = 0; item < nodes * size; ++item) {
      const bool starts_a_set = item % size == 0 || (item < 2 * size && item % size == traded);
      if (!starts_a_set) trace.unions.emplace_back(item - 1, item);
    }
    trace.unions.insert(trace.unions.end(), {{traded, size}, {size + traded, 0}});

    const Result result = run_servers(trace, nodes, kEpsilon);
    CHECK(result.moves() == result.optimum.value());
    // Without the items' origins, which the paper does not have the root collect.
    const uint64_t as_printed = result.messages->of(Kind::kRebalance) - (nodes - 1) * size;
    CHECK(as_printed > nodes * result.moves());
  }
}

}  // namespace
}  // namespace uf::simulate

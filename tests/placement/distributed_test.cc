// The servers of the distributed protocol against the central policy. The bounds on their messages
// are in paper_claims_distributed_test.cc.

#include <doctest/doctest.h>

#include <nlohmann/json.hpp>
#include <random>

#include "tests/support/cluster.h"
#include "tools/simulate/distributed/network.h"
#include "tools/simulate/simulation.h"
#include "tools/simulate/workloads.h"

namespace uf::simulate {
namespace {

using distributed::Kind;
using distributed::MessageCounts;
using distributed::Network;
using nlohmann::json;

// After every union, each item is on the same node in both, and as many items have moved.
MessageCounts check_against_central(const Trace& trace, const Settings& settings, NodeId root) {
  Simulation central(settings, trace.origins);
  Network network(
      {settings.nodes, root, settings.policy, settings.epsilon, settings.reserve.value_or(0)},
      trace.origins);
  size_t agreed = 0;
  for (const auto& [first, second] : trace.unions) {
    central.unite(first, second);
    network.unite(first, second);
    bool same = network.counts().of(Kind::kMove) == central.placement().progress().moves_planned;
    for (uint32_t item = 0; item < trace.origins.size(); ++item) {
      same &= network.node_of(item) == central.node_of(item);
    }
    if (!same) break;
    ++agreed;
  }
  CHECK(agreed == trace.unions.size());
  const bool stopped = central.placement().progress().phase == Phase::kRebalancing;
  CHECK(network.counts().of(Kind::kSwitch) == (stopped ? settings.nodes - 1 : 0));
  return network.counts();
}

TEST_CASE("the servers make the central policy's moves, union by union, on 2 to 64 nodes") {
  int voted = 0;
  int rebalanced = 0;
  for (size_t nodes = 2; nodes <= 64; ++nodes) {
    const std::string workload(kReferenceWorkloads[nodes % kReferenceWorkloads.size()]);
    const double epsilon = std::array{0.05, 0.2, 0.45}[nodes % 3];
    INFO(workload, " on ", nodes, " nodes");
    const MessageCounts counts =
        check_against_central(generate(workload, 600, nodes, nodes),
                              {Policy::kPaper, nodes, epsilon}, static_cast<NodeId>(7 % nodes));
    voted += counts.of(Kind::kVote) > 0;
    rebalanced += counts.of(Kind::kRebalance) > 0;
  }
  CHECK(voted > 30);
  CHECK(rebalanced > 30);
}

TEST_CASE("the servers follow the central policy from uneven starts, and through repeated unions") {
  int rebalanced = 0;
  for (uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    std::mt19937_64 random(seed);
    const size_t nodes = 2 + seed % 5;
    const uint64_t reserve = 30 * nodes;
    Trace trace;
    for (const NodeId node : placement::first_nodes(nodes)) {
      // Full, empty or in between, so that a node can fill before the criterion is triggered.
      const uint64_t load = index(node) == 0 ? 36 : random() % 4 * 10;
      trace.origins.insert(trace.origins.end(), load, node);
    }
    const size_t groups = trace.origins.size() / 12;
    for (size_t i = 0; i < 2 * trace.origins.size(); ++i) {
      const size_t group = random() % groups;
      const size_t first = group + random() % 12 * groups;
      trace.unions.emplace_back(first, group + random() % 12 * groups);
    }
    const Policy policy = seed % 5 == 0 ? Policy::kPaperExact : Policy::kPaper;
    const MessageCounts counts =
        check_against_central(trace, {policy, nodes, 0.2, reserve}, NodeId{1});
    rebalanced += counts.of(Kind::kRebalance) > 0;
  }
  CHECK(rebalanced > 20);
}

TEST_CASE("only messages between servers count, each under its kind") {
  std::vector<NodeId> origins;
  for (const NodeId node : placement::first_nodes(3)) origins.insert(origins.end(), 20, node);
  Network network({3, NodeId{0}, Policy::kPaper, 0.4}, origins);
  network.unite(20, 21);
  CHECK(network.counts().of(Kind::kCensus) == 4);
  CHECK(network.counts().total() == 4);

  network.unite(20, 22);
  network.unite(20, 40);  // The fourth item brings a vote, and comes over from node 2.
  CHECK(network.node_of(40) == NodeId{1});
  // Meet and Defer; Poll and Ballot; Check, Declare, Declaration and Approve; Order; Move.
  CHECK(network.counts().by_kind == std::array<uint64_t, 8>{4, 2, 2, 4, 0, 0, 1, 1});
}

TEST_CASE("ufctl simulate --distributed adds the messages to an otherwise equal report") {
  test::Words words = {"simulate", "--workload", "reference", "--items",
                       "2048",     "--policy",   "paper",     "--json"};
  const json central = json::parse(test::ufctl(words).out)["runs"];
  words.emplace_back("--distributed");
  json runs = json::parse(test::ufctl(words).out)["runs"];
  REQUIRE(runs.size() == kReferenceWorkloads.size());
  for (json& run : runs) {
    uint64_t sum = 0;
    for (const json& count : run["messages_by_kind"]) sum += count.get<uint64_t>();
    CHECK(run["messages"] == sum);
    CHECK(run["messages_by_kind"]["move"] == run["moves"]);
    run.erase("messages");
    run.erase("messages_by_kind");
  }
  CHECK(runs == central);

  for (const char* workload : {"reference", "dodge", "adversary:doubling"}) {
    const std::string table =
        test::ufctl({"simulate", "--workload", workload, "--items", "256", "--distributed"}).out;
    CHECK(table.find("messages  census  meet  vote  check") != std::string::npos);
  }
}

TEST_CASE("ufctl simulate --distributed refuses what the protocol cannot run, and says why") {
  const test::Scratch files;
  const auto error_of = [](test::Words words) {
    words.insert(words.begin(), {"simulate", "--distributed"});
    const test::Outcome outcome = test::ufctl(words);
    CHECK(outcome.out.empty());
    return doctest::String(outcome.err.c_str());
  };
  CHECK(error_of({"--workload", "dodge", "--policy", "paper,adaptive"}) ==
        doctest::Contains("not adaptive"));
  CHECK(error_of({"--workload", "dodge", "--live", "10"}) == doctest::Contains("leave out --live"));
  CHECK(error_of({"--pairs", files.write("pairs.csv", "a,b\n")}) ==
        doctest::Contains("give a TRACE or --workload"));
  CHECK(error_of({files.write("trace", "4\n0 0 1 1\n0 1\n2 3\n0 2\n")}) ==
        doctest::Contains("union 3 makes a set of 4 items"));
}

}  // namespace
}  // namespace uf::simulate

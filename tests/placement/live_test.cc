#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "tests/support/cluster.h"
#include "tools/simulate/live.h"
#include "tools/simulate/workloads.h"

namespace uf::simulate {
namespace {

LiveCounts feed_cluster(const Trace& trace, uint64_t batch, test::Words flags) {
  flags.insert(flags.end(), {"--reserve", std::to_string(trace.origins.size())});
  const test::Cluster cluster(trace.nodes(), flags);
  Client client = cluster.client();
  INFO(flags[0], " ", flags[1]);
  const LiveCounts counts = feed(client, trace, batch);
  CHECK(counts.simulated_moves > 0);
  CHECK(counts.moves_planned == counts.simulated_moves);
  CHECK(counts.moves <= counts.moves_planned);
  CHECK(cluster.verify().empty());
  CHECK_THROWS_WITH(feed(client, trace, batch), doctest::Contains("only to an empty one"));
  return counts;
}

TEST_CASE("a cluster fed one union at a time plans the simulator's moves, and makes no more") {
  for (const std::string policy : {"adaptive", "paper", "paper-exact", "small-large-rebalance"}) {
    feed_cluster(generate("planted:0.6:random", 90, 3, 1), 1, {"--policy", policy});
  }
  feed_cluster(generate("planted:1:doubling", 64, 4, 1), 1, {});
  feed_cluster(generate("planted:1:doubling", 128, 2, 1), 1, {"--oversize", "refuse"});
}

TEST_CASE("batches leave the plan as it is, and spare moves") {
  const LiveCounts counts = feed_cluster(generate("planted:1:doubling", 8192, 4, 1), 4096, {});
  CHECK(counts.moves < counts.moves_planned);
}

TEST_CASE("ufctl simulate reports the first policy's figures at the top of its JSON") {
  const test::Scratch files;
  const std::string trace = files.write("trace", "4\n0 0 1 1\n0 2\n1 3\n");
  const test::Outcome outcome = test::ufctl({"simulate", trace, "--nodes", "2", "--epsilon", "0.4",
                                             "--policy", "majority,paper", "--json"});
  const nlohmann::json report = nlohmann::json::parse(outcome.out);
  CHECK(report["policy"] == "majority");
  CHECK(report["moves"] == 2);
  CHECK(report["lower_bound"] == 2);
  CHECK(report["ratio"] == 1);
  CHECK(report["capacity"] == 3);
  CHECK(report["max_load"] == 4);
  CHECK(report["runs"][1]["max_load"] == 3);
  CHECK(report["runs"][1]["rebalances"] == 1);
  CHECK(report["spread_sets"] == 0);
}

}  // namespace
}  // namespace uf::simulate

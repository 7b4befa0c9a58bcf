#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "tests/operations/operating.h"

namespace uf::test {
namespace {

using nlohmann::json;

json report(const Cluster& cluster, Words words) {
  words.push_back("--json");
  return json::parse(output_of(cluster.ufctl(words)));
}

std::string start_node(Cluster& cluster) {
  cluster.nodes.emplace_back(cluster.make_node()).start();
  return cluster.nodes.back().address;
}

TEST_CASE("under writes, a cluster goes from 3 nodes to 5 and then to 4 with no failed request") {
  Cluster cluster(3, {"--reserve", "1000"});
  Client client = cluster.client();
  fill(client, 12'000, 6);
  const auto partner = [](size_t step) { return "key" + std::to_string(step * 7 % 12'000); };
  Load load([&, writer = std::make_shared<Client>(cluster.client())](size_t step) {
    const std::string key = "new" + std::to_string(step);
    writer->set(key, key);
    writer->unite({key, partner(step)});
    if (!writer->get(partner(step))) throw Error(ErrorKind::kInvalid, "a value went missing");
  });
  for (const Words& change :
       {Words{"node", "add", start_node(cluster)}, Words{"node", "add", start_node(cluster)},
        Words{"node", "drain", "1"}}) {
    load.wait_for_more(5);
    const size_t before = load.steps();
    CHECK(report(cluster, change)["moves"] > 0);
    CHECK(load.steps() > before);
  }
  cluster.nodes[1].process->kill();
  load.wait_for_more(5);
  CHECK(load.stop() == "");

  CHECK(report(cluster, {"verify"})["items"] == 12'000 + load.steps());
  CHECK(cluster.status()["nodes"].size() == 4);
  for (size_t step = 0; step < load.steps(); step += 1 + step / 20) {
    const std::string key = "new" + std::to_string(step);
    CHECK(client.get(key) == key);
    CHECK(client.same(key, partner(step)));
  }

  cluster.router.process->stop();
  cluster.router.start();  // With its three original --nodes.
  CHECK(contains(cluster.router.process->err(), "the nodes have changed"));
  CHECK(cluster.status()["nodes"].size() == 4);
  CHECK(cluster.verify().empty());
}

TEST_CASE("adding a node moves at most 1.5 n/l items, as the dry run foretells") {
  constexpr size_t kItems = 12'000;
  for (const size_t set_size : std::vector<size_t>{1, 40, 600, kItems}) {
    CAPTURE(set_size);
    Cluster cluster(3, {"--reserve", "1000"});
    Client client = cluster.client();
    fill(client, kItems, set_size);
    for (const size_t nodes : {4, 5}) {
      const std::string address = start_node(cluster);
      const size_t before = cluster.status()["moves"];
      const size_t foretold = report(cluster, {"node", "add", address, "--dry-run"})["moves"];
      CHECK(cluster.status()["nodes"].size() == nodes - 1);
      output_of(cluster.ufctl({"node", "add", address}));
      const size_t moved = cluster.status()["moves"].get<size_t>() - before;
      MESSAGE("sets of ", set_size, ", to ", nodes, " nodes: ", 1.0 * moved * nodes / kItems,
              " n/l");
      CHECK(moved > 0);
      CHECK(moved <= 1.5 * kItems / nodes);
      CHECK(moved == doctest::Approx(foretold).epsilon(0.1));
    }
    CHECK(cluster.verify().empty());
  }
}

TEST_CASE("a drain that is held to a rate goes on after the router is killed") {
  Cluster cluster(3, {"--reserve", "100"});
  Client client = cluster.client();
  fill(client, 3000, 3);
  output_of(cluster.ufctl({"node", "drain", "0", "--move-rate", "2", "--no-wait"}));
  REQUIRE(eventually([&] { return cluster.status()["moves"] > 0; }));
  CHECK(contains(cluster.ufctl({"status"}).out, "draining"));
  cluster.router.process->kill();
  cluster.router.start();
  CHECK(cluster.status()["nodes"].size() == 3);
  CHECK(cluster.ufctl({"config", "move-rate", "0"}).out == "0\n");
  output_of(cluster.ufctl({"settle"}));
  CHECK(cluster.status()["nodes"].size() == 2);
  CHECK(report(cluster, {"verify"})["items"] == 3000);

  output_of(cluster.ufctl({"node", "add", cluster.nodes[0].address, "--move-rate", "100000"}));
  CHECK(cluster.status()["nodes"].size() == 3);
  CHECK(cluster.status()["move_rate"] == 0);
}

TEST_CASE("a change of nodes that cannot work says why and changes nothing") {
  Cluster cluster(1);
  const Cluster other(1);
  const auto refusal = [&](const Words& words) {
    const Outcome outcome = cluster.ufctl(words);
    CHECK(outcome.status == 1);
    return outcome.err;
  };
  CHECK(contains(refusal({"node", "add", cluster.nodes[0].address}), "is node 0 already"));
  CHECK(contains(refusal({"node", "add", other.nodes[0].address}), "another cluster"));
  CHECK(contains(refusal({"node", "add", free_address(), "--move-rate", "5"}), "127.0.0.1"));
  CHECK(contains(refusal({"node", "drain", "0"}), "the last one"));
  CHECK(contains(refusal({"node", "drain", "9"}), "no node 9"));
  CHECK(contains(refusal({"config", "epsilon", "1"}), "below 1"));
  CHECK(contains(refusal({"config", "epsilom"}), "no option"));
  CHECK(cluster.status()["nodes"].size() == 1);
  CHECK(cluster.status()["move_rate"] == 0);
}

TEST_CASE("options change on a live store, rebalance gathers a set, and a node can be replaced") {
  Cluster cluster(2, {"--reserve", "100"});
  Client client = cluster.client();
  fill(client, 400, 400);
  CHECK(cluster.status()["spread_sets"] == 1);
  output_of(cluster.ufctl({"config", "epsilon", "0.25"}));
  output_of(cluster.ufctl({"config", "reserve", "800"}));
  output_of(cluster.ufctl({"rebalance"}));
  CHECK(cluster.status()["capacity"] == 500);
  CHECK(cluster.status()["spread_sets"] == 0);

  const size_t home = report(cluster, {"where", "key7"})["home"];
  const std::string fresh = start_node(cluster);
  output_of(cluster.ufctl({"node", "replace", cluster.nodes[home].address, fresh}));
  cluster.nodes[home].process->kill();
  CHECK(cluster.status()["nodes"][home]["address"] == fresh);
  CHECK(client.get("key7") == "value 7");
  CHECK(cluster.verify().empty());
}

}  // namespace
}  // namespace uf::test

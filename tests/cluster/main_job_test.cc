#include <doctest/doctest.h>

#include <nlohmann/json.hpp>
#include <numeric>
#include <random>
#include <set>

#include "libuf/base/text.h"
#include "tests/support/cluster.h"
#include "tests/support/keys.h"

namespace uf::test {
namespace {

std::string value_of(const std::string& key) {
  return "value-" + key + std::string(key.size() * 20, '.');
}

// The paper's model: item i belongs to set i % nodes, starts on a random node, and the sets are
// revealed as random trees.
void plant(Client& client, size_t items, size_t nodes) {
  std::mt19937 random(nodes);
  std::vector<size_t> starts(items);
  std::iota(starts.begin(), starts.end(), 0);
  std::ranges::shuffle(starts, random);
  Batch loading;
  Client::Pairs pairs;
  for (size_t item = 0; item < items; ++item) {
    const std::string key = std::to_string(item);
    loading.add({"UF.ADD", key, "NODE", std::to_string(starts[item] % nodes)})
        .add({"SET", key, value_of(key)});
    if (item >= nodes)
      pairs.emplace_back(key, std::to_string(random() % (item / nodes) * nodes + item % nodes));
  }
  for (const Reply& reply : client.run(loading)) reply.check();
  std::ranges::shuffle(pairs, random);
  for (auto first = pairs.begin(); first != pairs.end();) {
    const auto last = first + std::min<ptrdiff_t>(200, pairs.end() - first);
    client.unite_pairs({std::exchange(first, last), last});
    client.settle();
  }
}

TEST_CASE("in the paper's model each node ends with exactly one whole set, values intact") {
  constexpr size_t kItems = 2000;
  for (const size_t nodes : {2, 5, 8}) {
    CAPTURE(nodes);
    Cluster cluster(nodes, {"--reserve", std::to_string(kItems), "--policy",
                            nodes == 5 ? "adaptive" : "paper"});
    Client client = cluster.client();
    plant(client, kItems, nodes);
    CHECK(cluster.status()["spread_sets"] == 0);
    cluster.stop_all();
    std::set<size_t> sets_found;
    for (const Server& node : cluster.nodes) {
      const Words rows = split_at(ufctl({"dump-node", node.directory}).out, '\n');
      REQUIRE(rows.size() == kItems / nodes + 2);
      CHECK(rows[0].starts_with("key,value,"));
      std::set<size_t> sets_here;
      for (size_t i = 1; i + 1 < rows.size(); ++i) {
        const Words cells = split_at(rows[i], ',');
        REQUIRE(cells[1] == value_of(cells[0]));
        sets_here.insert(std::stoul(cells[0]) % nodes);
      }
      CHECK(sets_here.size() == 1);
      sets_found.merge(sets_here);
    }
    CHECK(sets_found.size() == nodes);
  }
}

TEST_CASE(
    "a kill of any process in mid-import, and then a full restart, lose nothing acknowledged") {
  Cluster cluster(3);
  Client client = cluster.client();
  std::mt19937 random(1);
  Client::Pairs acknowledged;
  for (Server* victim :
       {&cluster.router, cluster.nodes.data(), &cluster.nodes[1], &cluster.nodes[2]}) {
    for (int round = 0; round < 6; ++round) {
      Batch batch;
      Client::Pairs pairs(1000);
      for (auto& [a, b] : pairs)
        batch.add({"UF.UNION", a = std::to_string(random() % 60'000),
                   b = std::to_string(random() % 60'000)});
      client.send(batch);
      if (round == 5) victim->process->kill();
      if (error_of([&] { client.receive().back().check(); }).empty())
        acknowledged.insert(acknowledged.end(), pairs.begin(), pairs.end());
    }
    victim->start();
    CHECK(cluster.verify().empty());
  }
  const Names names = exported_names(client);
  CHECK(acknowledged.size() >= 23'000);
  CHECK(std::ranges::all_of(acknowledged, [&](const auto& pair) {
    return names.at(pair.first) == names.at(pair.second);
  }));
  cluster.stop_all();
  cluster.start_all();
  CHECK((exported_names(client) == names));
  CHECK(cluster.verify().empty());
}

TEST_CASE("ufctl offers the operations, with keys kept exactly as they are typed") {
  const Scratch files;
  const auto ask = [&](Words words, std::string_view input = {}) {
    words.insert(words.begin(), {"--data", files.path()});
    return ufctl(words, input);
  };
  CHECK(ask({"union", "007", "7", "[a,b]", "status"}).out == "007\n");
  CHECK(ask({"union", "--", "-x", "7"}).out == "007\n");
  CHECK(ask({"set", "7", "--file", "-"}, "two\nlines").out == "OK\n");
  CHECK(ask({"get", "7", "--json"}).out == "\"two\\u000alines\"\n");
  CHECK(ask({"members", "7"}).out == "007\n7\n[a,b]\nstatus\n-x\n");
  CHECK(ask({"split", "007"}).out == "007\n");
  CHECK(ask({"del", "status", "nobody"}).out == "1\n");
  CHECK(ask({"same", "7", "007"}).out == "0\n");
  CHECK(ask({"size", "7"}).out == "3\n");
  CHECK(ask({"scan", "--match", "*7"}).status == 0);
  CHECK(ask({"changes", "3"}).out == "rename,007,7\nsplit,7,007\ndelete,7,status\n");
  const Outcome unknown = ask({"find", "nobody", "[a,b]"});
  CHECK(unknown.out == "\n7\n");
  CHECK(unknown.status == 1);
  CHECK(ask({"union"}).status == 2);
  CHECK(ask({"--epsilon", "1.5", "find", "7"}).status == 2);
  CHECK(contains(ask({"--nodes", "3", "find", "7"}).err, "has 4 nodes"));
}

}  // namespace
}  // namespace uf::test

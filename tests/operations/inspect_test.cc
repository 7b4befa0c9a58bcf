#include <doctest/doctest.h>
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "tests/operations/operating.h"

namespace uf::test {
namespace {

TEST_CASE("reports show sets, keys and refusals, and escape control characters") {
  const Cluster cluster(2, {"--max-set-size", "3"});
  Client client = cluster.client();
  client.add("a\x1B[2J\n", 1);
  client.unite({"a\x1B[2J\n", "b", "c"});
  client.add("d", 0);
  CHECK(contains(error_of([&] { client.unite({"b", "d"}); }), "LIMIT"));
  client.settle();

  CHECK(
      cluster.ufctl({"sets", "--top", "1", "--json"}).out ==
      R"({"largest":[{"name":"a\u001b[2J\u000a","size":3,"node":1}],"histogram":[{"min_size":1,"max_size":1,"sets":1},{"min_size":2,"max_size":3,"sets":1}]})"
      "\n");
  CHECK(contains(cluster.ufctl({"sets"}).out, "   3     1  a\\x1b[2J\\x0a\n   1     0  d\n"));
  CHECK(cluster.ufctl({"where", "d"}).out ==
        "node     0\nset      d\nsize     1 key\nhome     node 0\norigins  1 from node 0\n");
  CHECK(cluster.ufctl({"where", "d", "--json"}).out ==
        R"({"key":"d","node":0,"set":"d","size":1,"home":0,"origins":[{"node":0,"items":1}]})"
        "\n");
  CHECK(cluster.ufctl({"where", "nobody"}).status == 1);
  CHECK(contains(cluster.ufctl({"refusals"}).out, "above --max-set-size 3"));
  CHECK(cluster.ufctl({"verify", "--json"}).out == R"({"ok":true,"items":4,"differences":[]})"
                                                   "\n");
}

TEST_CASE("status shows loads, and still reports when a node is down") {
  Cluster cluster(2, {"--reserve", "400", "--epsilon", "0.5"});
  Client client = cluster.client();
  fill(client, 300, 1);
  CHECK(
      contains(cluster.ufctl({"status"}).out, "150       300  [############------------]  50%\n"));
  Process watch({program("ufctl"), "--connect", cluster.router.address, "status", "--watch",
                 "--interval", "0.1"});
  CHECK(eventually([&] { return contains(watch.out(), "serving, settled\n"); }));
  cluster.nodes[1].process->kill();
  CHECK(eventually([&] { return contains(watch.out(), "1 node down"); }));
  CHECK(contains(output_of(cluster.ufctl({"status"})),
                 "node 1 at " + cluster.nodes[1].address + ": "));
}

TEST_CASE("status shows how many keys are resident and dirty, and the hit rate") {
  const Cluster cluster(2, {"--memory-mib", "1"});
  Client client = cluster.client();
  const auto report = [&] { return output_of(cluster.ufctl({"status"})); };
  CHECK(!contains(report(), "hit rate"));
  client.unite({"a", "b", "c"});
  CHECK(contains(report(), " 3 keys resident, 3 dirty\n"));
  CHECK(contains(report(), " MiB, 0 evictions\n"));
  CHECK(contains(report(), " 100.0% of 3 keys\n"));

  fill(client, 300, 1);
  CHECK(eventually([&] { return cluster.status().at("resident_keys").get<int>() < 100; }));
  for (size_t i = 0; i < 300; ++i) client.find("key" + std::to_string(i));
  const nlohmann::json status = cluster.status();
  const int named = status.at("keys_named").get<int>();
  const int hits = named - status.at("cache_misses").get<int>();
  CHECK(hits < named - 200);
  CHECK(contains(report(), fmt::format(" {:.1f}% of ", 100.0 * hits / named)));
}

TEST_CASE("config shows every option, and lists that are empty or long") {
  const Cluster cluster(1);
  const auto all = nlohmann::json::parse(output_of(cluster.ufctl({"config", "--json"})));
  for (const auto& [name, value] : all.items()) output_of(cluster.ufctl({"config", name}));
  CHECK(contains(output_of(cluster.ufctl({"config"})), "epsilon"));
  for (const std::string name : {"deny-key", "max-per-set"}) {
    CHECK(all.at(name) == nlohmann::json::array());
    CHECK(cluster.ufctl({"config", name, "a=1", "b=2", "--json"}).out ==
          fmt::format(R"({{"{}":["a=1","b=2"]}})", name) + "\n");
    CHECK(output_of(cluster.ufctl({"config", name, "--clear"})).empty());
  }

  // Version 0.1's ufctl takes the first value of all but this one.
  const std::vector<Reply> sent = cluster.client().call({"UF.CONFIG", "GET"}).elements;
  for (size_t i = 0; i < sent.size(); i += 2)
    CHECK((sent[i].text == "deny-key" || !sent[i + 1].elements.empty()));
}

TEST_CASE("bash completes commands and flags, and leaves values to the shell") {
  const auto completed = [](const std::string& line) {
    return output_of(run(
        {"bash", "-c",
         R"(source <("$0" completion bash); COMP_LINE=$1 COMP_POINT=${#1}; _ufctl "$0"; echo "${COMPREPLY[@]}")",
         program("ufctl"), line}));
  };
  CHECK(completed("ufctl --data node ver") == "verify\n");
  CHECK(completed("ufctl node ") == "add drain replace\n");
  CHECK(completed("ufctl node drain 2 --d") == "--data --deny-key --deny-placeholders --dry-run\n");
  CHECK(completed("ufctl --data ") == "\n");
  for (const std::string toggle : {"--json", "--keep-edges", "--temporary"})
    CHECK(completed("ufctl " + toggle + " ver") == "verify\n");
}

}  // namespace
}  // namespace uf::test

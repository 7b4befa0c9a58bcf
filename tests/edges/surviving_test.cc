#include <filesystem>

#include "tests/edges/graphs.h"

namespace uf::test {
namespace {

// Sets whose keys were born on all nodes, with every kind of edge, and with forbidden pairs.
void fill(Client& client) {
  const Client::Keys keys = numbered("k", 600);
  for (const std::string& key : keys) client.add(key);
  for (size_t i = 20; i < keys.size(); ++i)
    client.join({keys[i], keys[i - 20]}, "web", 1.0 / static_cast<double>(i));
  for (const std::string& label : numbered(std::string(100, 'x'), 20))
    client.join({"k0", "k40"}, label);
  client.erase({"k101"});
  client.forbid("k22", "k23");
  client.forbid("k24", "gone");
  client.erase({"gone"});
}

void check_same(Client client, const Names& names, const std::multiset<std::string>& edges) {
  CHECK(exported_names(client) == names);
  CHECK(edges_in_store(client) == edges);
  CHECK(error_of([&] { client.unite({"k2", "k3"}); }).starts_with("DENIED"));
  CHECK(differences_in(client).empty());
}

TEST_CASE("edges and forbidden pairs survive moves, a kill, a drain, a rebuild, and a backup") {
  Words flags = {"--keep-edges"};
  SUBCASE("with all keys resident") {}
  SUBCASE("with a cache of a few dozen keys") { flags.insert(flags.end(), {"--memory-mib", "1"}); }
  Cluster cluster(3, flags);
  Client client = cluster.client();
  fill(client);
  const Names names = exported_names(client);
  const std::multiset<std::string> edges = edges_in_store(client);
  REQUIRE(edges.size() == 579 + kMaxLabelsPerPair + 1);

  cluster.router.process->kill();
  cluster.router.start();
  check_same(cluster.client(), names, edges);

  cluster.stop_all();
  std::filesystem::remove_all(cluster.router.directory);
  cluster.router.command.emplace_back("--rebuild");
  cluster.start_all();
  check_same(cluster.client(), names, edges);

  REQUIRE(cluster.ufctl({"node", "drain", "1"}).status == 0);
  check_same(cluster.client(), names, edges);

  const std::string backup = cluster.files.path("backup");
  REQUIRE(cluster.ufctl({"backup", backup}).status == 0);
  CHECK(read_file(backup + "/MANIFEST").starts_with("ufstore-backup 2\n"));
  const Cluster copy(2, flags);
  REQUIRE(copy.ufctl({"restore", backup}).status == 0);
  check_same(copy.client(), names, edges);
}

TEST_CASE("a program that cannot read edges is refused a backup of them") {
  Embedded store;
  store.client.unite({"a", "b"});
  CHECK(store.error({"UF.SNAPSHOT", "OPEN"}).empty());
  store.client.call({"UF.CONFIG", "SET", "keep-edges", "true"});
  CHECK(contains(store.error({"UF.SNAPSHOT", "OPEN"}), "upgrade ufctl"));
}

}  // namespace
}  // namespace uf::test

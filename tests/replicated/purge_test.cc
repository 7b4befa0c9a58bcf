#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "tests/replicated/replicated_cluster.h"
#include "tests/support/traces.h"

namespace uf::test {
namespace {

// The revisions of etcd that can still be read, and that hold the text.
std::vector<int> revisions_with(const EtcdCluster& etcd, const std::string& secret) {
  const int latest =
      nlohmann::json::parse(etcd.etcdctl({"get", "none", "-w", "json"}).out)["header"]["revision"];
  std::vector<int> found;
  for (int revision = 1; revision <= latest; ++revision) {
    const Outcome all = etcd.etcdctl({"get", "--prefix", "/", "--rev", std::to_string(revision)});
    if (contains(all.out, secret)) found.push_back(revision);
  }
  return found;
}

TEST_CASE("a purge reaches every replica and etcd's history, and fails while a replica is down") {
  ReplicatedCluster cluster;
  Client client(cluster.client_options());
  client.set_timeout(60s);
  const Words secrets = {secret_text(1), secret_text(2)};
  client.unite({"kept", secrets[0]});
  client.set(secrets[0], secrets[1]);
  client.erase({secrets[0]});
  client.settle();
  REQUIRE_FALSE(revisions_with(cluster.etcd, secrets[0]).empty());
  REQUIRE_FALSE(files_with(cluster.files.path(), secrets).empty());

  cluster.replicas[1].process->kill();
  CHECK(contains(error_of([&] { client.purge(); }),
                 cluster.replicas[1].address + " cannot be purged"));
  cluster.replicas[1].start();
  cluster.wait_until_whole();
  const Purged purged = client.purge();
  CHECK(contains(nlohmann::json(purged.out_of_reach).dump(), "etcd's own files"));
  CHECK(revisions_with(cluster.etcd, secrets[0]).empty());
  CHECK(files_with(cluster.files.path(), secrets) == Words());

  cluster.routers[cluster.leader()].process->kill();
  CHECK(cluster.patiently({"UF.FIND", "kept"}) == "kept");
  CHECK(cluster.verify().empty());
}

}  // namespace
}  // namespace uf::test

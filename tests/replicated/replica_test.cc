#include <doctest/doctest.h>

#include <csignal>
#include <nlohmann/json.hpp>

#include "tests/replicated/replicated_cluster.h"
#include "tests/support/recorded_load.h"

namespace uf::test {
namespace {

TEST_CASE("a dead replica does not pin the journal, and is not trusted when it returns") {
  ReplicatedCluster cluster;
  Server& stale = cluster.replicas[0];
  Server& current = cluster.replicas[1];
  cluster.patiently({"UF.ADD", "key", "NODE", "0"});
  cluster.patiently({"SET", "key", "old"});
  cluster.patiently({"UF.SETTLE"});
  // A settled store logs nothing, so the next write gets the next position.
  Client leader({.addresses = {cluster.routers[cluster.leader()].address}});
  const uint64_t written = status_of(leader)["position"].get<uint64_t>() + 1;
  stale.process->kill();
  cluster.patiently({"SET", "key", "the new value"});
  CHECK(cluster.patiently({"GET", "key"}) == "the new value");
  REQUIRE(eventually([&] {
    const std::string prefix = "/ufstore:entries:";
    const std::string oldest =
        cluster.etcd.etcdctl({"get", "--prefix", "--keys-only", "--limit=1", prefix}).out;
    return oldest.starts_with(prefix) &&
           std::stoull(oldest.substr(prefix.size()), nullptr, 16) > written;
  }));

  current.process->kill();
  stale.start();
  cluster.wait_for(stale, "refused");
  Client client(cluster.client_options());
  CHECK(error_of([&] { client.get("key"); }).starts_with("UNAVAILABLE"));

  current.start();
  cluster.wait_until_whole();
  destroy(current);
  CHECK(cluster.patiently({"GET", "key"}) == "the new value");
  CHECK(cluster.verify().empty());
}

TEST_CASE("a replica that is replaced while down can still stand in for a peer that is lost") {
  ReplicatedCluster cluster;
  Server& old = cluster.replicas[0];
  Server& peer = cluster.replicas[1];
  Server fresh = cluster.make_replica();
  fresh.start();
  cluster.patiently({"UF.ADD", "key", "NODE", "0"});
  cluster.patiently({"SET", "key", "value"});
  cluster.patiently({"UF.SETTLE"});
  old.process->kill();
  cluster.wait_for(old, "down");

  peer.process->signal(SIGSTOP);  // The router takes it to be serving for some seconds more.
  cluster.patiently({"UF.NODE", "REPLACE", old.address, fresh.address});
  destroy(peer);
  old.start();
  cluster.wait_for(fresh, "serving");
  CHECK(cluster.patiently({"GET", "key"}) == "value");
}

TEST_CASE("replicas are replaced under load, and routers with the old --nodes do not undo that") {
  ReplicatedCluster cluster;
  const std::string old_nodes = cluster.routers[0].command[4];
  RecordedLoad load(cluster.client_options(), /*clients=*/4, 2ms, /*keeps_edges=*/true);
  load.wait_for_writes();
  cluster.patiently({"UF.SETTLE"});
  destroy(cluster.replicas[0]);
  std::string new_nodes = old_nodes;
  for (const size_t i : {0, 1}) {  // A dead one and a live one.
    Server& old = cluster.replicas[i];
    Server fresh = cluster.make_replica();
    fresh.start();
    const Outcome replaced = ufctl({"--connect", cluster.routers[cluster.leader()].address, "node",
                                    "replace", old.address, fresh.address});
    REQUIRE_MESSAGE(replaced.status == 0, replaced.err);
    cluster.wait_for(old, "gone");
    cluster.wait_for(fresh, "serving");
    new_nodes.replace(new_nodes.find(old.address), old.address.size(), fresh.address);
    old = std::move(fresh);
    load.wait_for_writes();
  }

  // The lead goes to the old flag, then to the new one, and then to the old one again.
  for (const std::string& flag : {new_nodes, old_nodes, old_nodes}) {
    Server& leader = cluster.routers[cluster.leader()];
    CHECK(leader.process->stop().status == 0);
    load.wait_for_writes();
    cluster.wait_until_whole();
    leader.command[4] = flag;
    leader.start();
  }
  CHECK(load.finish() == "");
  CHECK(cluster.verify().empty());
}

}  // namespace
}  // namespace uf::test

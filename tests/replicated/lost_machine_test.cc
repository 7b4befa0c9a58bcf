#include <doctest/doctest.h>

#include "tests/replicated/replicated_cluster.h"
#include "tests/support/recorded_load.h"

namespace uf::test {
namespace {

TEST_CASE("under load, any process can be killed and its directory deleted") {
  ReplicatedCluster cluster;
  RecordedLoad load(cluster.client_options(), /*clients=*/4, 2ms, /*keeps_edges=*/true);
  const auto lose = [&](Server& server) {
    load.wait_for_writes();
    destroy(server);
    load.wait_for_writes();
  };

  for (const bool leading : {false, true, true}) {
    Server& router = cluster.routers[leading ? cluster.leader() : 1 - cluster.leader()];
    lose(router);
    router.start();
  }
  // Both replicas in turn, so that in the end all of node 0 has come through refills.
  for (const size_t i : {0, 1}) {
    lose(cluster.replicas[i]);
    cluster.wait_for(cluster.replicas[i], "down");
    cluster.replicas[i].start();
    cluster.wait_until_whole();
  }
  // A machine with one of each.
  destroy(cluster.replicas[2]);
  destroy(cluster.routers[cluster.leader()]);
  lose(cluster.etcd.members[cluster.etcd.leader()]);

  CHECK(load.finish() == "");
  CHECK(cluster.verify().empty());
}

TEST_CASE("a standby names the leader, and a client that knows only the standby follows it") {
  ReplicatedCluster cluster;
  Server& leader = cluster.routers[cluster.leader()];
  const Server& standby = cluster.routers[1 - cluster.leader()];
  Client stubborn({.addresses = {standby.address}, .reconnect_for = 0s});
  CHECK(eventually([&] {
    return error_of([&] { stubborn.find("a"); }).starts_with("NOTLEADER " + leader.address + " ");
  }));
  CHECK(Client({.addresses = {standby.address}}).unite({"a", "b"}) == "a");

  CHECK(leader.process->stop().status == 0);
  CHECK(ufctl({"--connect", leader.address + "," + standby.address, "find", "b"}).out == "a\n");
}

}  // namespace
}  // namespace uf::test

#include <doctest/doctest.h>

#include <csignal>

#include "tests/replicated/private_network.h"
#include "tests/replicated/replicated_cluster.h"
#include "tests/support/recorded_load.h"

namespace uf::test {
namespace {

// A cluster under load, with each process on a host of its own.
struct Scene {
  explicit Scene(PrivateNetwork& network)
      : network(network), hosts{network.add_hosts(3), network.add_hosts(2), network.add_hosts(4)} {}

  // The old leader still has all it needs to answer a find, and a client that is waiting for one.
  void check_no_stale_read(const std::function<void(size_t)>& isolate,
                           const std::function<void(size_t)>& once_asked) {
    const size_t old = cluster.leader();
    Client loyal({.addresses = {cluster.routers[old].address}, .timeout = 60s});
    const Batch find = Batch().add({"UF.FIND", "late"});
    loyal.send(find);
    CHECK(loyal.receive()[0].is_nil());

    isolate(old);
    Client successor({.addresses = {cluster.routers[1 - old].address}, .reconnect_for = 0s});
    REQUIRE(eventually([&] { return error_of([&] { successor.add("late"); }).empty(); }));
    loyal.send(find);
    once_asked(old);
    CHECK(loyal.receive()[0].is_error());
  }

  void check_all_is_well() {
    load.wait_for_writes();
    CHECK(load.finish() == "");
    CHECK(cluster.verify().empty());
  }

  PrivateNetwork& network;
  ReplicatedCluster::Hosts hosts;
  ReplicatedCluster cluster{hosts};
  RecordedLoad load{cluster.client_options(), /*clients=*/4, 2ms};
};

void play(const std::function<void(Scene&)>& faults) {
  const auto network = PrivateNetwork::enter();
  if (!network) return;
  Scene scene(*network);
  scene.load.wait_for_writes();
  faults(scene);
  scene.check_all_is_well();
}

TEST_CASE("a leader that is cut off gives way, and can lead again later") {
  play([](Scene& scene) {
    size_t old = 0;
    scene.check_no_stale_read(
        [&](size_t router) { scene.network.cut_off(scene.hosts.routers[old = router]); },
        [](size_t) {});
    scene.load.wait_for_writes();
    scene.network.reconnect(scene.hosts.routers[old]);
    CHECK(scene.cluster.routers[1 - old].process->stop().status == 0);
  });
}

// Under load, a read would be held up anyway, behind some write that cannot commit.
TEST_CASE("an idle leader that is cut off answers no read") {
  const auto network = PrivateNetwork::enter();
  if (!network) return;
  Scene scene(*network);
  CHECK(scene.load.finish() == "");
  scene.check_no_stale_read([&](size_t router) { network->cut_off(scene.hosts.routers[router]); },
                            [](size_t) {});
}

TEST_CASE("a leader that is paused past its lease neither writes nor answers when it wakes") {
  play([](Scene& scene) {
    scene.check_no_stale_read(
        [&](size_t router) { scene.cluster.routers[router].process->signal(SIGSTOP); },
        [&](size_t router) { scene.cluster.routers[router].process->signal(SIGCONT); });
  });
}

TEST_CASE("a replica that is cut off catches up, and then stands in for its peer") {
  play([](Scene& scene) {
    scene.network.cut_off(scene.hosts.replicas[0]);
    scene.load.wait_for_writes();
    scene.cluster.wait_for(scene.cluster.replicas[0], "down");
    scene.network.reconnect(scene.hosts.replicas[0]);
    scene.cluster.wait_until_whole();
    scene.network.cut_off(scene.hosts.replicas[1]);
  });
}

TEST_CASE("writes go on without an etcd minority, fail clearly without a quorum, and recover") {
  play([](Scene& scene) {
    const std::vector<Host>& members = scene.hosts.etcd;
    const size_t first = scene.cluster.etcd.leader();
    scene.network.cut_off(members[first]);
    scene.load.wait_for_writes();

    scene.network.cut_off(members[(first + 1) % 3]);
    Client client({scene.cluster.client_options().addresses, 60s, /*reconnect_for=*/0s});
    for (int attempt = 0; attempt < 2; ++attempt) {
      const std::string error = error_of([&] { client.set("key", "value"); });
      CHECK_MESSAGE(error.starts_with("UNAVAILABLE"), error);
    }
    CHECK(eventually([&] {
      return contains(error_of([&] { client.set("key", "value"); }), "etcd has no quorum");
    }));
    scene.network.reconnect(members[first]);
    scene.load.wait_for_writes();
    scene.network.reconnect(members[(first + 1) % 3]);
  });
}

}  // namespace
}  // namespace uf::test

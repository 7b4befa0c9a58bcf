#include <doctest/doctest.h>

#include "tests/support/etcd_cluster.h"

namespace uf::test {
namespace {

// A store of one node with a local journal that holds writes the node has not seen.
struct OldStore {
  OldStore() {
    cluster.client().unite({"a", "b"});
    cluster.client().settle();
    cluster.nodes[0].process->kill();
    cluster.client().unite({"c", "b"});
    cluster.client().set("c", "only in the journal");
    cluster.router.process->kill();
    cluster.nodes[0].start();
  }

  Words on_etcd(const std::string& prefix = "/ufstore") const {
    Words words = local_command;
    words.insert(words.end(), {"--etcd", etcd.urls(), "--etcd-prefix", prefix});
    return words;
  }

  void check_serves(const Words& command) {
    cluster.router.command = command;
    cluster.router.start();
    Client client = cluster.client();
    CHECK(client.find("c") == "a");
    CHECK(client.get("c") == "only in the journal");
    const Changes changes = client.changes(0);
    REQUIRE(changes.events.size() == 2);
    CHECK(changes.events[0].keys == Words{"b"});
    CHECK(changes.events[1].keys == Words{"c"});
    CHECK(cluster.router.process->stop().status == 0);
  }

  static void check_refuses(const Words& command, std::string_view why) {
    const Outcome outcome = Process(command).wait(60s);
    CHECK(outcome.status == 1);
    CHECK_MESSAGE(contains(outcome.err, why), outcome.err);
  }

  // As a crash in the middle of the switch leaves it.
  void label_as_moving() const {
    cluster.files.write("router/UFSTORE", "ufstore journal-moving-to-etcd 1\n");
  }

  Cluster cluster{1};
  EtcdCluster etcd;
  Words local_command = cluster.router.command;
};

TEST_CASE_FIXTURE(OldStore, "a store moves to etcd with its feed, and then needs no directory") {
  check_serves(on_etcd());
  check_refuses(local_command, "was switched to etcd");
  check_refuses(on_etcd("/empty"), "journal is empty");
  check_serves(on_etcd());
  std::filesystem::remove_all(cluster.router.directory);
  check_serves(on_etcd());
}

TEST_CASE_FIXTURE(OldStore, "a switch that is interrupted before or after its copy goes on") {
  label_as_moving();
  check_refuses(local_command, "was switched to etcd");
  check_serves(on_etcd());
  label_as_moving();
  check_serves(on_etcd());
}

TEST_CASE_FIXTURE(OldStore, "a prefix that is in use is refused, and the store stays as it was") {
  Cluster other(1, {"--etcd", etcd.urls()});
  other.client().set("x", "1");
  check_refuses(on_etcd(), "in use already");
  other.stop_all();
  check_refuses(on_etcd(), "in use already");
  check_serves(local_command);
}

TEST_CASE_FIXTURE(OldStore, "a switch can add a replica, which then holds everything") {
  Server replica = cluster.make_node();
  replica.start();
  cluster.router.command = on_etcd();
  cluster.router.command[4] += "+" + replica.address;
  cluster.router.start();
  const std::string serving = R"("address":")" + replica.address + R"(","state":"serving")";
  Client client = cluster.client();
  REQUIRE(eventually([&] { return contains(client.call({"UF.STATUS"}).text, serving); }));
  cluster.nodes[0].process->kill();
  CHECK(cluster.router.process->stop().status == 0);
  check_serves(Words(cluster.router.command));
}

TEST_CASE_FIXTURE(OldStore, "a store whose etcd is lost is rebuilt from its nodes") {
  cluster.router.command = on_etcd();
  cluster.router.start();
  cluster.client().settle();
  CHECK(cluster.router.process->stop().status == 0);
  cluster.router.command = on_etcd("/empty");
  cluster.router.command.emplace_back("--rebuild");
  for (int start = 0; start < 2; ++start) {
    cluster.router.start();
    CHECK(cluster.client().find("c") == "a");
    CHECK(cluster.router.process->stop().status == 0);
  }
}

TEST_CASE("etcd flags that cannot work are refused at once") {
  const std::string url = "https://" + free_address();
  const auto complaint = [](Words flags) {
    flags.insert(flags.begin(), {program("uf-router"), "--listen", free_address(), "--resp", "off",
                                 "--http", "off"});
    return Process(flags).wait(60s).err;
  };
  CHECK(contains(complaint({"--etcd", free_address()}), "is not an etcd URL"));
  CHECK(contains(complaint({"--etcd", url, "--etcd-prefix", "a:b"}), "no colon"));
  CHECK(contains(complaint({"--etcd", url, "--etcd-ca", "absent.pem"}), "absent.pem"));
  CHECK(contains(complaint({"--etcd", url, "--etcd-cert", "a.pem"}), "go together"));
  CHECK(contains(complaint({"--etcd", "http://" + free_address(), "--etcd-ca", "a.pem"}),
                 "https://"));
  CHECK(contains(complaint({}), "--data is required"));
}

}  // namespace
}  // namespace uf::test

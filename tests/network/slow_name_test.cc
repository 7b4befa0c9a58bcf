// Real programs whose lookups of names go through preload/test_names.cc.

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "libuf/base/text.h"
#include "tests/support/etcd_cluster.h"

namespace uf::test {
namespace {

constexpr std::chrono::seconds kForever = 1h;

// The command for one of our programs, to which the name slow.test takes this long.
Words with_slow_name(std::chrono::seconds delay, const char* name, const Words& flags) {
  const char* sanitizer_options = std::getenv("ASAN_OPTIONS");
  const Host host{.launcher = {"env", std::string("LD_PRELOAD=") + UF_TEST_NAMES,
                               fmt::format("ASAN_OPTIONS=verify_asan_link_order=0:{}",
                                           sanitizer_options != nullptr ? sanitizer_options : ""),
                               "SLOW_HOST=slow.test",
                               fmt::format("SLOW_HOST_SECONDS={}", delay.count()), program(name)}};
  return host.command(flags);
}

std::string slow(const std::string& address) { return "slow.test:" + port_of(address); }
std::string quick(const std::string& address) { return "quick.test:" + port_of(address); }

size_t slow_lookups_in(const std::string& log) {
  return std::ranges::count(split_at(log, '\n'), "a slow lookup begins");
}

Outcome add_key(std::chrono::seconds delay, const std::string& routers, const char* timeout) {
  return Process(with_slow_name(delay, "ufctl",
                                {"--connect", routers, "--timeout", timeout, "set", "a", "1"}))
      .wait(60s);
}

// Two running nodes, and a router that has yet to be started on them.
struct Servers {
  Servers() {
    for (Server& node : nodes) {
      node.address = free_address();
      node.command = {program("uf-storenode"), "--listen", node.address, "--data",
                      files.path(port_of(node.address))};
      node.start();
    }
  }

  void start_router(std::chrono::seconds delay, Words flags) {
    flags.insert(flags.end(), {"--data", files.path("router"), "--listen", router.address, "--resp",
                               "off", "--http", "off"});
    router.command = with_slow_name(delay, "uf-router", flags);
    router.start();
  }

  Client client() const { return Client({.addresses = {router.address}}); }

  Scratch files;
  std::vector<Server> nodes{2};
  Server router{.address = free_address()};
};

TEST_CASE("a client passes over a router whose name is stuck") {
  const Cluster cluster(1);
  const std::string& router = cluster.router.address;
  const Outcome outcome = add_key(kForever, slow(router) + "," + quick(router), "30");
  CHECK_MESSAGE(outcome.status == 0, outcome.err);
  CHECK(cluster.client().get("a") == "1");
}

TEST_CASE("a client's timeout covers a stuck name, and each router gets its own blame") {
  const std::string nobody = free_address();
  const std::string blame = slow(nobody) + ": its name was not looked up in time";
  const Outcome alone = add_key(kForever, slow(nobody), "1");
  CHECK(alone.status == 1);
  CHECK_MESSAGE(contains(alone.err, blame), alone.err);

  const Outcome three = add_key(kForever, slow(nobody) + ",unknown.test:1," + quick(nobody), "5");
  INFO(three.err);
  CHECK(three.status == 1);
  CHECK(contains(three.err, blame));
  CHECK(contains(three.err, "unknown.test:1: Name or service not known"));
  CHECK(contains(three.err, quick(nobody) + ": Connection refused"));
  CHECK(slow_lookups_in(three.err) == 1);
}

TEST_CASE("a client reaches a router whose name takes longer than one try") {
  const Cluster cluster(1);
  const Outcome outcome = add_key(3s, slow(cluster.router.address) + "," + free_address(), "30");
  CHECK_MESSAGE(outcome.status == 0, outcome.err);
  CHECK(slow_lookups_in(outcome.err) == 1);
}

TEST_CASE("a replica whose name is stuck holds up neither its peer nor the router's exit") {
  Servers servers;
  const Words flags = {"--nodes",
                       slow(servers.nodes[0].address) + "+" + quick(servers.nodes[1].address)};
  servers.start_router(0s, flags);
  servers.client().set("a", "1");
  servers.client().settle();
  servers.router.process->stop();

  servers.start_router(kForever, flags);
  Client client = servers.client();
  CHECK(client.get("a") == "1");
  CHECK(eventually([&] {
    return contains(status_of(client)["nodes"][0]["replicas"][0]["problem"].dump(), "its name");
  }));
  const Outcome outcome = servers.router.process->stop();
  CHECK(outcome.status == 0);
  CHECK(slow_lookups_in(outcome.err) == 1);
}

TEST_CASE("a router reaches a node whose name takes longer than one try") {
  Servers servers;
  servers.start_router(6s, {"--nodes", slow(servers.nodes[0].address)});
  servers.client().set("a", "1");
  CHECK(servers.client().get("a") == "1");
}

TEST_CASE("a router passes over an etcd member whose name is stuck, and waits for a slow one") {
  const EtcdCluster etcd;
  Servers servers;
  std::string urls = "http://" + slow(etcd.urls());
  std::chrono::seconds delay = 3s;
  SUBCASE("slow") {}
  SUBCASE("stuck") {
    urls += ",http://" + quick(etcd.urls());
    delay = kForever;
  }
  servers.start_router(
      delay, {"--nodes", servers.nodes[0].address, "--etcd", urls, "--lease-seconds", "60"});
  servers.client().set("a", "1");
  const Outcome outcome = servers.router.process->stop();
  CHECK(outcome.status == 0);
  CHECK(slow_lookups_in(outcome.err) == 1);
}

TEST_CASE("a server looks up a slow name of its own once, and names one that has no address") {
  const Scratch files;
  const auto node_at = [&](const std::string& address) {
    return with_slow_name(2s, "uf-storenode", {"--data", files.path("node"), "--listen", address});
  };
  const Outcome nowhere = run(node_at("unknown.test:0"));
  CHECK(nowhere.status == 1);
  CHECK(contains(nowhere.err, "cannot look up unknown.test"));

  Process node(node_at("slow.test:0"));
  node.wait_until_ready();
  CHECK(slow_lookups_in(node.err()) == 1);
}

}  // namespace
}  // namespace uf::test

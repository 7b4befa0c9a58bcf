// Servers under a low limit on open files.

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <deque>

#include "libuf/base/descriptors.h"
#include "tests/support/raw_client.h"

namespace uf::test {
namespace {

Words with_descriptors(int limit, Words command) {
  command.insert(command.begin(), {"prlimit", fmt::format("--nofile={}", limit)});
  return command;
}

struct TightRouter {
  TightRouter() {
    require_descriptors(2000, "this test");
    cluster.router.process->stop();
    cluster.router.command = with_descriptors(1024, cluster.router.command);
    cluster.router.start();
    client.set("key", "value");
  }

  Cluster cluster{1};
  Client client = cluster.client();
  std::deque<RawClient> crowd;
};

TEST_CASE_FIXTURE(TightRouter, "crowds on every port leave the journal and the nodes their files") {
  for (int i = 0; i < 200; ++i) crowd.emplace_back(cluster.http_address);
  for (int i = 0; i < 1024; ++i)
    crowd.emplace_back(i % 2 == 0 ? cluster.resp_address : cluster.router.address);

  // The journal needs new files for this much, and the router a new socket for the node.
  const std::string large(1 << 20, 'x');
  for (int i = 0; i < 40; ++i) client.set("key", large);
  cluster.nodes[0].process->stop();
  cluster.nodes[0].start();
  CHECK(eventually([&] { return error_of([&] { client.get("key"); }).empty(); }));

  const std::string log = cluster.router.process->err();
  INFO(log);
  CHECK(contains(log, "the limit on open files leaves room for"));
  CHECK(contains(log, "the router has its limit of"));
  CHECK_FALSE(contains(log, "starting over"));
}

TEST_CASE_FIXTURE(TightRouter, "the newest client gives way to a node that is added") {
  while (crowd.size() < 1024 && crowd.emplace_back(cluster.resp_address).ask("PING") == "+PONG\r\n")
    continue;
  crowd.pop_back();
  REQUIRE(crowd.size() > 700);

  Server node = cluster.make_node();
  node.start();
  client.call({"UF.NODE", "ADD", node.address});
  CHECK(crowd.back().receive_all().starts_with("-LIMIT the router has its limit of"));
  crowd.pop_back();
  CHECK(crowd.back().ask("PING") == "+PONG\r\n");
}

TEST_CASE("a router with too few descriptors for its nodes says how to get more") {
  Cluster cluster(1);
  cluster.router.process->stop();
  const Outcome outcome = Process(with_descriptors(64, cluster.router.command)).wait(60s);
  CHECK(outcome.status == 1);
  CHECK(contains(outcome.err, "open files, but the limit is 64; raise it with ulimit -n"));
}

TEST_CASE("ufctl up runs 256 nodes on 1,024 descriptors, and says so when it has too few") {
  const Scratch files;
  const std::string address = free_address();
  const Words up = {program("ufctl"), "up",  "--data",   files.path("store"),
                    "--nodes",        "256", "--listen", address,
                    "--resp",         "off", "--http",   "off"};
  const Outcome refused = Process(with_descriptors(256, up)).wait(60s);
  CHECK(refused.status == 1);
  CHECK(contains(refused.err, "a cluster of 256 nodes needs 480 open files, but the limit is 256"));
  CHECK_FALSE(std::filesystem::exists(files.path("store")));

  Process cluster(with_descriptors(1024, up));
  cluster.wait_until_ready(600s);
  CHECK(ufctl({"--connect", address, "import", "-"}, "a,b\n").status == 0);
  CHECK(cluster.stop().status == 0);
}

TEST_CASE("an embedded store of 256 nodes raises the soft limit, or else says what it needs") {
  const Scratch files;
  const Words import = {program("ufctl"), "--data", files.path("store"), "--nodes", "256",
                        "import",         "-"};
  const Outcome refused = run(with_descriptors(1024, import), "a,b\n");
  CHECK(refused.status == 1);
  CHECK(contains(refused.err, "a store of 256 nodes needs 2176 open files, but the limit is 1024"));
  CHECK_FALSE(std::filesystem::exists(files.path("store")));

  Words with_low_soft_limit = {"prlimit", "--nofile=1024:4096"};
  with_low_soft_limit.insert(with_low_soft_limit.end(), import.begin(), import.end());
  const Outcome outcome = run(with_low_soft_limit, "a,b\n");
  CHECK_MESSAGE(outcome.status == 0, outcome.err);
}

}  // namespace
}  // namespace uf::test

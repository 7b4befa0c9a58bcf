// Each mistake is refused with its cause, and once it is put right the store has everything.

#include <doctest/doctest.h>

#include <algorithm>
#include <fstream>
#include <map>

#include "tests/crash/load.h"

namespace uf::test {
namespace {

namespace fs = std::filesystem;

struct StoppedRouter {
  StoppedRouter() { write_and_stop(); }

  void write_and_stop() {
    load.write(300);
    cluster.client().settle();
    REQUIRE(cluster.router.process->stop().status == 0);
  }
  void check_all_is_there() {
    cluster.router.start();
    load.check();
  }
  Words router_with(const std::string& flag, const std::string& value) const {
    Words command = cluster.router.command;
    std::ranges::find(command, flag)[1] = value;
    return command;
  }
  Words rebuild() const {
    Words command = cluster.router.command;
    command.emplace_back("--rebuild");
    return command;
  }
  std::string keep_copy(const Server& server) const {
    std::string copy = server.directory + "-copy";
    fs::copy(server.directory, copy);
    return copy;
  }

  Cluster cluster{2};
  Load load{cluster};
  Server& router = cluster.router;
  Server& node = cluster.nodes[1];
};

void check_refused(const Words& command, std::string_view cause) {
  const Outcome outcome = Process(command).wait(60s);
  CAPTURE(outcome.err);
  CHECK(outcome.status == 1);
  CHECK(contains(outcome.err, cause));
  CHECK(!contains(outcome.out, "ready"));
}

void swap_places(const std::string& one, const std::string& other) {
  fs::rename(one, one + "-aside");
  fs::rename(other, one);
  fs::rename(one + "-aside", other);
}

void restart_on(Server& node, const std::string& directory) {
  node.process->stop();
  swap_places(node.directory, directory);
  node.start();
}

std::map<fs::path, std::string> contents_of(const std::string& directory) {
  std::map<fs::path, std::string> files;
  for (const auto& file : fs::directory_iterator(directory)) files[file] = read_file(file);
  return files;
}

}  // namespace

TEST_CASE_FIXTURE(StoppedRouter, "an emptied or outdated node directory is refused") {
  const std::string other = node.directory + "-copy";
  std::string cause = "its directory is empty";
  SUBCASE("emptied") { fs::create_directory(other); }
  SUBCASE("outdated") {
    cause = "its directory is outdated";
    node.process->stop();
    keep_copy(node);
    node.start();
    router.start();
    write_and_stop();
  }
  restart_on(node, other);
  check_refused(router.command, cause);
  restart_on(node, other);
  check_all_is_there();
}

TEST_CASE_FIXTURE(StoppedRouter, "a node emptied under a running router serves no wrong answer") {
  router.start();
  const std::string other = cluster.files.path("empty");
  fs::create_directory(other);
  restart_on(node, other);
  CHECK(eventually([&] { return contains(router.process->err(), "its directory is empty"); }));
  load.write(100);
  restart_on(node, other);
  load.check();
}

TEST_CASE_FIXTURE(StoppedRouter, "the wrong nodes are refused") {
  const std::string first = cluster.nodes[0].address;
  check_refused(router_with("--nodes", node.address + "," + first), "in their original order");
  check_refused(router_with("--nodes", first), "the store has 2");
  check_refused(router_with("--nodes", first + "," + first), "listed twice");

  Cluster other(1);
  other.client().set("key", "value");
  check_refused(router_with("--nodes", first + "," + other.nodes[0].address), "another cluster");
  CHECK(other.client().get("key") == "value");
  check_all_is_there();
}

TEST_CASE_FIXTURE(StoppedRouter, "a directory or a port that is in use is refused") {
  check_refused(router_with("--listen", node.address), "cannot listen on " + node.address);
  check_refused(
      {program("uf-storenode"), "--data", cluster.files.path("spare"), "--listen", node.address},
      "cannot listen on " + node.address);
  check_refused({program("uf-storenode"), "--data", node.directory, "--listen", free_address()},
                "in use by another process");
  check_refused({program("uf-storenode"), "--data", router.directory, "--listen", free_address()},
                "is the directory of a journal");
  router.start();
  check_refused({program("uf-router"), "--data", router.directory, "--listen", free_address(),
                 "--resp", "off", "--http", "off"},
                "in use by another process");
  load.check();
}

TEST_CASE_FIXTURE(StoppedRouter, "a directory of a newer format is refused and left as it is") {
  node.process->stop();
  for (Server* server : {&node, &router}) {
    const std::string path = server->directory + "/UFSTORE";
    const std::string label = read_file(path);
    std::ofstream(path) << label.substr(0, label.rfind(' ')) << " 999\n";
    const auto before = contents_of(server->directory);
    check_refused(server->command, "has format version 999");
    CHECK((contents_of(server->directory) == before));
    std::ofstream(path) << label;
    server->start();
  }
  load.check();
}

TEST_CASE_FIXTURE(StoppedRouter, "an outdated journal is refused") {
  const std::string copy = keep_copy(router);
  router.start();
  write_and_stop();
  swap_places(router.directory, copy);
  check_refused(router.command, "it is outdated");
  swap_places(router.directory, copy);
  check_all_is_there();
}

TEST_CASE_FIXTURE(StoppedRouter,
                  "--rebuild recovers a settled store, and fences off the lost journal") {
  const std::string lost = cluster.files.path("lost");
  fs::rename(router.directory, lost);
  check_refused(router.command, "--rebuild");

  Process rebuilding(rebuild());
  rebuilding.wait_until_ready();
  CHECK(contains(rebuilding.err(), "may be missing"));
  load.check();
  load.write(100);
  REQUIRE(rebuilding.stop().status == 0);

  check_refused(router_with("--data", lost), "node");
  check_all_is_there();
}

TEST_CASE_FIXTURE(StoppedRouter, "--rebuild of an unsettled store keeps all that was settled") {
  router.start();
  Client client = cluster.client();
  for (int i = 0; i < 200; ++i) client.unite({"late-" + std::to_string(i), "late-0"});
  router.process->kill();
  fs::remove_all(router.directory);

  Process rebuilding(rebuild());
  rebuilding.wait_until_ready();
  for (int i = 0; i < 200; ++i) cluster.client().erase({"late-" + std::to_string(i)});
  load.check();
}

}  // namespace uf::test

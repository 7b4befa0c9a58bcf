#include <doctest/doctest.h>
#include <sched.h>
#include <sys/mount.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>

#include "tests/crash/load.h"

namespace uf::test {
namespace {

// Mounts made after this are seen only by this process and those that it starts.
bool enter_mount_namespace() {
  const std::string user = std::to_string(getuid());
  const std::string group = std::to_string(getgid());
  if (unshare(CLONE_NEWNS) != 0) {
    if (unshare(CLONE_NEWUSER | CLONE_NEWNS) != 0) return false;
    std::ofstream("/proc/self/setgroups") << "deny";
    std::ofstream("/proc/self/uid_map") << user << ' ' << user << " 1";
    std::ofstream("/proc/self/gid_map") << group << ' ' << group << " 1";
  }
  return mount(nullptr, "/", nullptr, MS_REC | MS_PRIVATE, nullptr) == 0;
}

class SmallDisk {
 public:
  SmallDisk()
      : mounted_(enter_mount_namespace() &&
                 mount("tmpfs", root_.path().c_str(), "tmpfs", 0, "size=16m") == 0) {
    if (!mounted_) skip("mounting a tmpfs in a mount namespace is not allowed here");
  }
  ~SmallDisk() { umount2(root_.path().c_str(), MNT_DETACH); }
  bool mounted() const { return mounted_; }

  void take_in(Server& server) const {
    REQUIRE(server.process->stop().status == 0);
    std::filesystem::copy(server.directory, root_.path("data"));
    std::ranges::replace(server.command, server.directory, root_.path("data"));
    server.start();
  }
  void fill() const {
    std::ofstream ballast(root_.path("ballast"));
    for (const std::string block(4096, 'x'); ballast << block << std::flush;) continue;
  }
  void make_read_only() const {
    REQUIRE(mount(nullptr, root_.path().c_str(), nullptr, MS_REMOUNT | MS_RDONLY, nullptr) == 0);
  }
  std::string path(std::string_view name) const { return root_.path(name); }
  void free() const { std::filesystem::remove(root_.path("ballast")); }

 private:
  Scratch root_;
  bool mounted_;
};

}  // namespace

TEST_CASE("a node whose disk is full holds up nothing but its values, and catches up when freed") {
  const SmallDisk disk;
  if (!disk.mounted()) return;
  Cluster cluster(2);
  disk.take_in(cluster.nodes[0]);
  Load load(cluster);
  load.write(500);

  disk.fill();
  load.write(2000);
  // The router may first report the restart above, so one status has to show both.
  CHECK(eventually([&] {
    const auto node = cluster.status()["nodes"][0];
    return node["up"] == false &&
           contains(node["replicas"][0]["problem"].get<std::string>(), "No space left");
  }));
  load.write(500);

  disk.free();
  load.check();
  CHECK(cluster.nodes[0].process->running());
}

TEST_CASE("a router whose disk is full refuses writes, and goes on when it is freed") {
  const SmallDisk disk;
  if (!disk.mounted()) return;
  Cluster cluster(2);
  disk.take_in(cluster.router);
  Load load(cluster);
  load.write(500);

  disk.fill();
  load.start();
  Client client({.addresses = {cluster.router.address}, .reconnect_for = 100ms});
  std::string error;
  CHECK(eventually([&] { return !(error = error_of([&] { client.find("a"); })).empty(); }));
  CHECK(error.starts_with("UNAVAILABLE"));
  CHECK(contains(error, "No space left"));
  std::this_thread::sleep_for(1200ms);  // For some attempts to open the journal again.
  CHECK(error_of([&] { client.set("refused", "value"); }).starts_with("UNAVAILABLE"));

  disk.free();
  load.stop();
  load.write(500);
  load.check();
}

TEST_CASE("every program names a read-only file system as the cause") {
  const SmallDisk disk;
  if (!disk.mounted()) return;
  REQUIRE(run({program("ufctl"), "--data", disk.path("store"), "set", "key", "value"}).status == 0);
  disk.make_read_only();
  for (const std::string& store : {disk.path("store"), disk.path("new")}) {
    for (const Words& command : std::initializer_list<Words>{
             {program("ufctl"), "--data", store, "get", "key"},
             {program("uf-storenode"), "--data", store + "/node-0", "--listen", free_address()},
             {program("uf-router"), "--data", store + "/router", "--listen", free_address(),
              "--resp", "off", "--http", "off"}}) {
      const Outcome outcome = Process(command).wait(60s);
      CHECK(outcome.status == 1);
      CHECK_MESSAGE(contains(outcome.err, "Read-only file system; mount it"), outcome.err);
    }
  }
}

}  // namespace uf::test

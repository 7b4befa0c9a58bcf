// RocksDB's logs are deleted, cut, torn and flipped.

#include <doctest/doctest.h>

#include "libuf/disk/rocks_disk.h"
#include "tests/damage/damage.h"
#include "tests/support/keys.h"

namespace uf::test {
namespace {

namespace fs = std::filesystem;

constexpr size_t kSectorBytes = 512;

// With node 1 down from the start, the journal keeps every write.
struct Store {
  Store() {
    client.settle();
    cluster.nodes[1].process->stop();
  }

  void write(const Client::Keys& new_keys) {
    for (const std::string& key : new_keys) {
      client.add(key, 0);
      client.set(key, value_of(key));
      keys.push_back(key);
    }
  }
  void kill_all() {
    cluster.router.process->kill();
    if (node.process->running()) node.process->kill();
  }
  void check_all_is_there() {
    for (const std::string& key : keys) REQUIRE(client.get(key) == value_of(key));
    CHECK(cluster.verify().empty());
  }
  static std::string value_of(const std::string& key) { return key + std::string(600, '.'); }

  Cluster cluster{2};
  Client client = cluster.client();
  Server& router = cluster.router;
  Server& node = cluster.nodes[0];
  Client::Keys keys;
};

void zero_last_sector(const fs::path& log) {
  std::string bytes = read_file(log);
  overwrite(log, bytes.replace(bytes.size() - kSectorBytes, kSectorBytes, kSectorBytes, '\0'));
}

// A record of the log is a checksum (4 bytes), a length (2), a type (1) and that many bytes.
size_t start_of_record(const fs::path& log, size_t number) {
  const std::string bytes = read_file(log);
  size_t at = 0;
  for (; number > 0; --number)
    at += 7 + static_cast<uint8_t>(bytes.at(at + 4)) + 256 * static_cast<uint8_t>(bytes.at(at + 5));
  return at;
}

TEST_CASE_FIXTURE(Store, "nothing is lost with the logs of a store that was stopped in order") {
  write(numbered("on the node", 5));
  REQUIRE(client.get(keys.back()));
  node.process->stop();
  write(numbered("only in the journal", 5));
  router.process->stop();
  for (const Server* server : {&router, &node, &cluster.nodes[1]})
    fs::remove(newest_log(server->directory));
  cluster.start_all();
  check_all_is_there();
}

TEST_CASE_FIXTURE(Store, "a journal that has lost synced writes is refused and left as it is") {
  node.process->stop();
  write(numbered("only in the journal", 5));
  kill_all();
  const fs::path log = newest_log(router.directory);
  const std::string sound = read_file(log);
  const size_t record = start_of_record(log, 6);
  SUBCASE("its log is deleted") { fs::remove(log); }
  SUBCASE("its log is cut between records") { fs::resize_file(log, record); }
  SUBCASE("its log is cut inside a record") { fs::resize_file(log, record + 10); }
  SUBCASE("a length is too long") { flip_bit(log, record + 5, 6); }
  SUBCASE("the end is zeroed") {
    overwrite(log, sound.substr(0, record).append(sound.size() - record, '\0'));
  }

  for (Server& one : cluster.nodes) one.start();
  const auto before = contents_of(router.directory);
  Process refused(router.command);
  REQUIRE(eventually([&] { return !refused.running() || contains(refused.out(), "ready"); }));
  REQUIRE(!refused.running());
  CHECK_MESSAGE(contains(refused.err(), "is corrupt: it had synced"), refused.err());
  CHECK((contents_of(router.directory) == before));

  overwrite(log, sound);
  router.start();
  check_all_is_there();
}

TEST_CASE_FIXTURE(Store, "a router starts after a write to its journal was torn") {
  node.process->stop();
  write(numbered("acknowledged", 5));
  // A power cut during the next sync would leave the mark as it is now.
  auto before = contents_of(router.directory);
  client.set("torn", std::string(4 * kSectorBytes, 'x'));
  kill_all();
  const fs::path mark = fs::path(router.directory) / "SYNCED";
  overwrite(mark, before[mark]);
  zero_last_sector(newest_log(router.directory));
  cluster.start_all();
  check_all_is_there();
}

TEST_CASE_FIXTURE(Store, "a node that has lost the end of its log is sent the rest again") {
  write(numbered("key", 20));
  REQUIRE(client.get(keys.back()));
  kill_all();
  const fs::path log = newest_log(node.directory);
  SUBCASE("its last sector is zeroed") { zero_last_sector(log); }
  SUBCASE("a bit is flipped in the middle") { flip_bit(log, fs::file_size(log) / 2, 0); }
  cluster.start_all();
  check_all_is_there();
}

TEST_CASE("a node that has lost more than the journal keeps is refused, and keeps its old files") {
  Cluster cluster(1);
  Server& node = cluster.nodes[0];
  Client client = cluster.client();
  client.set("key", "value");
  client.settle();
  node.process->kill();
  const fs::path log = newest_log(node.directory);
  flip_bit(log, start_of_record(log, 1) + 5, 6);
  const std::string damaged = read_file(log);
  node.start();
  CHECK(eventually([&] { return contains(error_of([&] { client.get("key"); }), "lost writes"); }));
  const std::string said = node.process->err();
  const size_t kept = said.find(node.directory + "/damaged-");
  REQUIRE_MESSAGE(kept != std::string::npos, said);
  CHECK(read_file(newest_log(said.substr(kept, said.find(' ', kept) - kept))) == damaged);
}

void put(Disk& disk, const std::string& key, bool sync) {
  const auto batch = disk.begin();
  batch->put(key, "value");
  batch->commit(sync);
}

TEST_CASE("a disk ends at a gap in its unsynced writes, and shows nothing from behind it") {
  const Scratch files;
  const auto disk = open_rocks_disk({files.path("live"), "journal"});
  put(*disk, "synced", /*sync=*/true);
  for (const char* key : {"lost", "later"}) put(*disk, key, /*sync=*/false);
  fs::copy(files.path("live"), files.path("crashed"));
  const fs::path log = newest_log(files.path("crashed"));
  const std::string bytes = read_file(log);
  overwrite(log, bytes.substr(0, start_of_record(log, 1)) + bytes.substr(start_of_record(log, 2)));

  const auto reopened = open_rocks_disk({files.path("crashed"), "journal"});
  CHECK(reopened->get("synced") == "value");
  CHECK(reopened->get("later") == std::nullopt);
}

TEST_CASE("a disk that has lost the earlier of two logs is refused") {
  const Scratch files;
  const RocksOptions live{files.path("live"), "node"};
  const RocksOptions crashed{
      .directory = files.path("crashed"), .kind = "node", .may_fall_behind = true};
  SUBCASE("it held the first write") {}
  SUBCASE("it held later writes") { put(*open_rocks_disk(live), "old", /*sync=*/true); }
  auto disk = open_rocks_disk(live);
  put(*disk, "first", /*sync=*/true);
  fs::copy(live.directory, crashed.directory);
  disk.reset();
  disk = open_rocks_disk(live);
  put(*disk, "second", /*sync=*/true);
  fs::remove(newest_log(crashed.directory));
  fs::copy(newest_log(live.directory), crashed.directory);
  CHECK(contains(error_of([&] { open_rocks_disk(crashed); }), "a *.log file is lost"));
}

}  // namespace
}  // namespace uf::test

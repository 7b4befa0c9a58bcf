#include <doctest/doctest.h>

#include <algorithm>
#include <fstream>

#include "tests/support/cluster.h"
#include "tests/support/keys.h"

namespace uf::test {
namespace {

// A sanitizer's own memory would drown the figures, and its pace would make a million keys slow.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
constexpr bool kSanitized = true;
#else
constexpr bool kSanitized = false;
#endif

uint64_t peak_memory_mib(const Server& server) {
  std::ifstream status("/proc/" + std::to_string(server.process->id()) + "/status");
  for (std::string word; status >> word && word != "VmHWM:";) {
  }
  uint64_t kib = 0;
  REQUIRE(static_cast<bool>(status >> kib));
  return kib >> 10;
}

uint64_t bytes_on_disk(const Cluster& cluster) {
  uint64_t bytes = 0;
  for (const Server& node : cluster.nodes) {
    for (const auto& file : std::filesystem::directory_iterator(node.directory)) {
      std::error_code gone;
      if (const uint64_t size = file.file_size(gone); !gone) bytes += size;
    }
  }
  return bytes;
}

TEST_CASE("a chain of a million keys is built, listed and deleted in bounded memory") {
  constexpr size_t kKeys = kSanitized ? 50'000 : 1'000'000;
  constexpr size_t kBatchKeys = 10'000;
  Cluster cluster(4);
  Client client = cluster.client();
  const auto build_chain = [&](const std::string& prefix) {
    for (size_t first = 0; first < kKeys; first += kBatchKeys) {
      Batch batch;
      batch.add("UF.MUNION");
      for (size_t i = std::max<size_t>(first, 1); i < first + kBatchKeys; ++i) {
        batch.arg(prefix + std::to_string(i - 1)).arg(prefix + std::to_string(i));
      }
      REQUIRE(client.run(batch)[0].as_array().back().text == prefix + "0");
    }
    client.settle();
  };
  build_chain("a");
  size_t listed = 0;
  Page<Member> page;
  do {
    page = client.members("a777", page.cursor, kBatchKeys);
    REQUIRE(std::ranges::all_of(page.entries, [&](const Member& one) {
      return one.key == "a" + std::to_string(listed++);
    }));
  } while (page.cursor != 0);
  CHECK(listed == kKeys);
  const uint64_t memory_with_one_chain = peak_memory_mib(cluster.router);
  const uint64_t disk_with_one_chain = bytes_on_disk(cluster);

  // Oldest first, so that every deletion renames the set.
  for (size_t first = 0; first < kKeys; first += kBatchKeys)
    REQUIRE(client.erase(numbered("a", kBatchKeys, first)) == kBatchKeys);
  client.settle();
  if (kSanitized) return;
  CHECK(eventually([&] { return bytes_on_disk(cluster) < disk_with_one_chain / 5; }));
  const uint64_t memory_after_deleting = peak_memory_mib(cluster.router);
  build_chain("b");
  CHECK(memory_with_one_chain < 200);
  // The second chain would take some 40 MiB more if the first one's memory were not free.
  CHECK(peak_memory_mib(cluster.router) < memory_after_deleting + 20);
}

}  // namespace
}  // namespace uf::test

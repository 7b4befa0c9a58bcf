#include <doctest/doctest.h>

#include <random>

#include "libuf/disk/rocks_disk.h"
#include "storenode/store/records.h"
#include "storenode/store/value_read.h"
#include "tests/support/cluster.h"

namespace uf::test {
namespace {

TEST_CASE(
    "a settled set's small values lie under its prefix, through unions, splits and rewrites") {
  const std::string large(4097, 'x');
  std::map<std::string, std::string> values;
  Cluster cluster(1);
  Client client = cluster.client();
  const auto set = [&](const std::string& key, const std::string& value) {
    client.set(key, values[key] = value);
  };
  for (const char* key : {"a", "b", "c", "d", "e", "grows"}) set(key, std::string("of ") + key);
  set("fits", std::string(4096, 'x'));
  set("large", large);
  set("shrinks", large);
  client.unite({"a", "b", "c", "d", "e", "grows", "fits", "large", "shrinks"});
  client.settle();
  client.split({"d", "e"});
  set("grows", large);
  set("shrinks", "small");
  client.settle();
  REQUIRE(cluster.nodes[0].process->stop().status == 0);

  const auto disk = open_rocks_disk({cluster.nodes[0].directory, "node"});
  const std::string stored = disk->get(ordered_key(records::kPage, 0)).value_or("");
  const records::Page page = records::decode_page(0, stored);
  REQUIRE(page.size() == values.size());
  for (const records::StoredItem& item : page) {
    const std::string& value = values.at(std::string(item.key));
    CAPTURE(std::string(item.key));
    CHECK(item.prefix == (value == large ? kCommonPrefix : item.tag));
    for (const Tag guess : {item.prefix, item.prefix + 1}) {
      size_t bytes_left = large.size();
      CHECK(read_values(*disk, {.items = {{item.birth, guess}}}, {}, bytes_left).values ==
            Values{value});
    }
  }
  size_t records_of_values = 0;
  disk->scan_prefix(records::kValue, [&](auto, auto) { return ++records_of_values != 0; });
  CHECK(records_of_values == values.size());
}

TEST_CASE("one pass over neighbours finds what lookups do, among unwanted and erased records") {
  constexpr uint64_t kKeys = 3000;
  const Scratch files;
  const auto disk = open_rocks_disk({files.path(), "node"});
  std::mt19937 random(1);
  const auto batch = disk->begin();
  for (uint64_t i = 0; i < kKeys; ++i) {
    batch->put(ordered_key('v', i), std::to_string(i));
    if (random() % 10 == 0 || i / 1000 == 1) batch->erase(ordered_key('v', i));
  }
  batch->commit(/*sync=*/false);

  for (int round = 0; round < 300; ++round) {
    const uint64_t longest_gap = uint64_t{1} << random() % 8;
    std::vector<std::string> keys(1 + random() % 20);
    uint64_t number = random() % kKeys;
    for (std::string& key : keys) key = ordered_key('v', number += 1 + random() % longest_gap);
    REQUIRE(disk->get_neighbours(keys) == disk->get_all(keys));
  }
}

}  // namespace
}  // namespace uf::test

#include <doctest/doctest.h>
#include <uf/embedded.h>

#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>
#include <random>

#include "tests/operations/operating.h"

namespace uf::test {
namespace {

namespace fs = std::filesystem;

constexpr size_t kFirstKeys = 4000;
constexpr size_t kIndexKeys = 16;

// One transaction of a history that can be played again. The key "steps" says how far it has got.
void play(Client& client, size_t step) {
  std::mt19937 random(step);
  const auto any_key = [&] { return "key" + std::to_string(random() % (kFirstKeys + step)); };
  const std::string mark = std::to_string(step + 1);
  Batch batch;
  batch.add({"UF.UNION", any_key(), any_key(), "key" + std::to_string(kFirstKeys + step)});
  batch.add({"MSET", any_key(), mark, any_key(), "", "steps", mark});
  batch.add({"UF.INDEX.SET", "band" + std::to_string(step % kIndexKeys), mark});
  batch.add({"DEL", any_key()});
  batch.add({"UF.SPLIT", any_key()});
  client.run_atomically(batch);
}

// Each key's set name and value, and the index.
std::map<std::string, std::string> contents(Client& client) {
  std::map<std::string, std::string> all;
  Page<std::string> page;
  do {
    page = client.scan(page.cursor);
    const auto names = client.find_many(page.entries);
    const auto values = client.get_many(page.entries);
    for (size_t i = 0; i < names.size(); ++i)
      all[page.entries[i]] = names[i].value_or("") + " = " + values[i].value_or("(nil)");
  } while (page.cursor != 0);
  for (size_t i = 0; i < kIndexKeys; ++i) {
    const std::string band = "band" + std::to_string(i);
    all["index " + band] = client.call({"UF.INDEX.GET", band}).elements.at(0).text;
  }
  return all;
}

TEST_CASE("a drained node stays until a running backup is done with it") {
  Cluster cluster(2, {"--reserve", "100"});
  Client client = cluster.client();
  client.add("on the drained node", 1);
  const std::string snapshot =
      std::to_string(client.call({"UF.SNAPSHOT", "OPEN"}).as_array()[0].as_integer());
  output_of(cluster.ufctl({"node", "drain", "1", "--no-wait"}));
  const auto is_readable = [&] {
    return contains(client.call({"UF.SNAPSHOT", "READ", snapshot, "1", ""}).as_array()[1].text,
                    "on the drained node");
  };
  REQUIRE(eventually([&] { return is_readable() && cluster.status()["nodes"][1]["items"] == 0; }));
  CHECK_FALSE(eventually([&] { return !is_readable(); }, 1s));
  client.call({"UF.SNAPSHOT", "CLOSE", snapshot});
  client.settle();
  CHECK(cluster.status()["nodes"].size() == 1);
}

TEST_CASE(
    "a backup taken under writes and moves restores to a state that the store passed through") {
  Cluster cluster(3, {"--reserve", "100"});
  Client client = cluster.client();
  fill(client, kFirstKeys, 20);
  output_of(cluster.ufctl({"node", "drain", "2", "--move-rate", "300", "--no-wait"}));
  Load load([&](size_t step) { play(client, step); });
  const Words node_counts = {"1", "2", "7"};
  for (const std::string& name : node_counts) {
    load.wait_for_more(20);
    output_of(cluster.ufctl({"backup", cluster.files.path("backup" + name)}));
  }
  load.wait_for_more(2);
  REQUIRE(load.stop() == "");

  EmbeddedStore replay(cluster.files.path("replay"), {}, 1);
  Client expected = replay.client();
  fill(expected, kFirstKeys, 20);
  size_t played = 0;
  for (const std::string& nodes : node_counts) {
    const std::string directory = cluster.files.path("restored" + nodes);
    output_of(ufctl(
        {"--data", directory, "--nodes", nodes, "restore", cluster.files.path("backup" + nodes)}));
    EmbeddedStore store(directory);
    Client restored = store.client();
    const size_t steps = std::stoul(restored.get("steps").value_or("0"));
    CHECK(steps > played);
    CHECK(steps < load.steps());
    while (played < steps) play(expected, played++);
    CHECK((contents(restored) == contents(expected)));
    CHECK(differences_in(restored).empty());
  }
}

TEST_CASE("a restore keeps ages, odd bytes and options, and whatever the guards would refuse") {
  const Scratch files;
  const std::string odd_key("a %41\n\0\xFF", 8);
  std::optional<EmbeddedStore> source;
  Client client =
      source.emplace(files.path("source"), StoreOptions{.epsilon = 0.3, .reserve = 10}).client();
  fill(client, 300, 300);
  client.unite({"older", "null"});
  client.unite({odd_key, "newer"});
  client.set(odd_key, std::string(kMaxValueBytes, 'v'));
  client.call({"UF.CONFIG", "SET", "deny-key", odd_key, "key3"});
  client.call({"UF.CONFIG", "SET", "deny-placeholders", "true"});
  client.call({"UF.CONFIG", "SET", "max-set-size", "5"});
  client.call({"UF.CONFIG", "SET", "oversize", "refuse"});
  const auto expected = contents(client);
  const Reply options = client.call({"UF.CONFIG", "GET"});

  // The backup goes through a cluster and back, so that both kinds of store make one and take one.
  const Cluster cluster(3, {"--max-set-size", "2"});
  client = Client();
  source.reset();
  output_of(ufctl({"--data", files.path("source"), "backup", files.path("first")}));
  output_of(cluster.ufctl({"restore", files.path("first")}));
  output_of(cluster.ufctl({"backup", files.path("second")}));
  output_of(ufctl({"--data", files.path("copy"), "restore", files.path("second")}));
  EmbeddedStore copy(files.path("copy"));
  Client restored = copy.client();
  CHECK((contents(restored) == expected));
  CHECK((restored.call({"UF.CONFIG", "GET"}) == options));
  CHECK(restored.unite({"newer", "older"}) == "older");

  CHECK(contains(cluster.ufctl({"restore", files.path("first")}).err, "not empty"));
  CHECK(contains(cluster.ufctl({"backup", files.path("first")}).err, "not empty"));
  CHECK(contains(ufctl({"--data", files.path("typo"), "backup", files.path("third")}).err,
                 "no store"));
  output_of(
      ufctl({"--data", files.path("own"), "--epsilon", "0.5", "restore", files.path("first")}));
  CHECK(ufctl({"--data", files.path("own"), "config", "epsilon"}).out == "0.5\n");
}

TEST_CASE("a restore keeps the order of all births, whether sets were born whole or in turns") {
  const Scratch files;
  Words keys;
  for (size_t i = 0; i < 9000; ++i) keys.push_back("key" + std::to_string(i * 7919 % 9001));
  std::map<std::string, std::string> expected;
  {
    EmbeddedStore source(files.path("source"));
    Client client = source.client();
    Client::Pairs pairs;
    for (size_t i = 0; i < keys.size(); ++i) {
      const size_t first_of_set = i < 5000 ? 0 : 5000 + (i - 5000) / 3 % 40 * 3;
      pairs.emplace_back(keys[first_of_set], keys[i]);
    }
    client.unite_pairs(pairs);
    expected = contents(client);
  }
  output_of(ufctl({"--data", files.path("source"), "backup", files.path("backup")}));
  output_of(ufctl({"--data", files.path("copy"), "restore", files.path("backup")}));
  EmbeddedStore copy(files.path("copy"));
  Client restored = copy.client();
  CHECK((contents(restored) == expected));
  restored.unite(keys);
  const Reply page = restored.call({"UF.MEMBERS", keys[0], "COUNT", "9000"});
  Words members;
  for (const Reply& member : page.as_array().at(1).as_array()) members.push_back(member.text);
  CHECK((members == keys));
}

TEST_CASE("a damaged backup is refused before anything is written") {
  const Cluster cluster(2);
  Client client = cluster.client();
  fill(client, 500, 5);
  const Scratch& files = cluster.files;
  output_of(cluster.ufctl({"backup", files.path("backup")}));
  const auto refusal = [&] {
    const Outcome outcome =
        ufctl({"--data", files.path("target"), "restore", files.path("backup")});
    CHECK(outcome.status == 1);
    CHECK(!fs::exists(files.path("target")));
    return outcome.err;
  };
  for (const std::string name : {"backup/MANIFEST", "backup/node-0.part", "backup/node-1.part"}) {
    CAPTURE(name);
    const std::string whole = read_file(files.path(name));
    std::vector<std::string> damaged = {"", whole.substr(0, whole.size() - 1), whole + '\n'};
    for (const size_t at : {size_t{0}, size_t{7}, size_t{20}, whole.size() / 2, whole.size() - 2}) {
      damaged.emplace_back(whole)[at] ^= 1;
    }
    for (const std::string& bytes : damaged) {
      files.write(name, bytes);
      CHECK(contains(refusal(), "damaged"));
    }
    fs::remove(files.path(name));
    CHECK(contains(refusal(), name));
    files.write(name, whole);
  }
  output_of(ufctl({"restore", "--check", files.path("backup")}));
  files.write("backup/MANIFEST", "ufstore-backup 3\n");
  CHECK(contains(refusal(), "upgrade ufstore"));
}

TEST_CASE("a backup with a node down fails and leaves nothing") {
  Cluster cluster(2);
  Client client = cluster.client();
  fill(client, 100, 5);
  cluster.nodes[1].process->kill();
  const Outcome outcome = cluster.ufctl({"backup", cluster.files.path("backup")});
  CHECK(outcome.status == 1);
  CHECK(contains(outcome.err, "node 1"));
  CHECK(fs::is_empty(cluster.files.path("backup")));
}

}  // namespace
}  // namespace uf::test

// Copies of a stopped store are each damaged once, at random, and then opened and read in full.

#include <doctest/doctest.h>
#include <uf/embedded.h>

#include <algorithm>
#include <cstdlib>

#include "libuf/base/log.h"
#include "tests/damage/damage.h"
#include "tests/support/keys.h"

namespace uf::test {
namespace {

namespace fs = std::filesystem;

constexpr auto kDirectories = std::to_array({"router", "node-0", "node-1"});

struct Contents {
  Names names;
  std::map<std::string, std::string> values;
  std::map<std::string, std::string> index;
  size_t changes = 0;
};

// Later writes replace and erase earlier ones, so that losing them shows.
void write_some(Client& client, std::mt19937_64& random, size_t count, Contents& contents) {
  Batch batch;
  const auto any_key = [&] { return "key" + std::to_string(random() % 400); };
  for (size_t i = 0; i < count; ++i) {
    const std::string key = any_key();
    if (i % 10 == 0) {
      batch.add({"DEL", key});
      contents.values.erase(key);
      continue;
    }
    batch.add({"SET", key, contents.values[key] = random_letters(random, 300)});
    batch.add({"UF.INDEX.SET", key, contents.index[key] = random_letters(random, 100)});
    if (i % 4 == 0) batch.add({"UF.UNION", key, any_key()});
  }
  for (const Reply& reply : client.run(batch)) reply.check();
}

// Leaves writes in tables of several ages, in the nodes' logs, and in the journal alone.
Contents fill_and_stop(Cluster& cluster, bool in_order) {
  const auto stop = [&](Server& server) {
    in_order ? void(server.process->stop()) : server.process->kill();
  };
  std::mt19937_64 random(1);
  Contents contents;
  Client client = cluster.client();
  for (int restarts = 0; restarts < 2; ++restarts) {
    write_some(client, random, 400, contents);
    client.settle();
    cluster.stop_all();
    cluster.start_all();
  }
  write_some(client, random, 50, contents);
  client.settle();
  for (Server& node : cluster.nodes) stop(node);
  for (int appends = 0; appends < 10; ++appends) write_some(client, random, 3, contents);
  contents.names = exported_names(client);
  contents.changes = client.changes(0, 10'000).events.size();
  stop(cluster.router);
  return contents;
}

// Returns what it did.
std::string damage_at_random(const fs::path& store, std::mt19937_64& random) {
  constexpr auto kParts =
      std::to_array({".sst", ".sst", ".sst", ".log", ".log", "MANIFEST", "", ""});
  const auto files = files_named(store / kDirectories.at(random() % kDirectories.size()),
                                 kParts.at(random() % kParts.size()));
  const fs::path& file = files.at(random() % files.size());
  const size_t size = fs::file_size(file);
  const uint64_t kind = random() % 5;
  if (size == 0 || kind == 0) {
    fs::remove(file);
    return fmt::format("{} is deleted", file.string());
  }
  // What describes a file lies at its end, and so do the latest writes.
  const size_t at = size - 1 - random() % (random() % 3 == 0 ? std::min<size_t>(size, 1500) : size);
  if (kind == 1) {
    fs::resize_file(file, at);
    return fmt::format("{} is cut from {} to {} bytes", file.string(), size, at);
  }
  flip_bit(file, at, static_cast<int>(random() % 8));
  return fmt::format("{} has a bit flipped in byte {} of {}", file.string(), at, size);
}

void check_names_damage(const std::string& error) {
  const auto is_named = [&](const char* words) { return contains(error, words); };
  REQUIRE_MESSAGE(std::ranges::any_of(std::array{"is corrupt", "UFSTORE", "to damage"}, is_named),
                  error);
}

// Returns how many reads failed.
size_t check_contents(Client& client, const Contents& expected) {
  REQUIRE((exported_names(client) == expected.names));
  REQUIRE(client.changes(0, 10'000).events.size() == expected.changes);
  Batch reads;
  std::vector<std::string> wanted;
  for (const auto& [key, name] : expected.names) {
    reads.add({"GET", key});
    wanted.push_back(expected.values.contains(key) ? expected.values.at(key) : "");
  }
  for (const auto& [key, value] : expected.index) {
    reads.add({"UF.INDEX.GET", key});
    wanted.push_back(value);
  }
  const std::vector<Reply> replies = client.run(reads);
  size_t failed = 0;
  for (size_t i = 0; i < replies.size(); ++i) {
    const Reply& reply = replies[i].elements.empty() ? replies[i] : replies[i].elements[0];
    if (reply.is_error()) {
      check_names_damage(reply.text);
      ++failed;
    } else if (reply.text != wanted[i]) {
      FAIL("read ", i, " gave ", reply.text, " for ", wanted[i]);
    }
  }
  return failed;
}

enum class Result { kWhole, kSomeReadsFail, kRefused };

Result open_and_check(const fs::path& directory, const Contents& expected) {
  std::optional<EmbeddedStore> store;
  if (const std::string error = error_of([&] { store.emplace(directory); }); !error.empty()) {
    check_names_damage(error);
    return Result::kRefused;
  }
  Client client = store->client();
  return check_contents(client, expected) == 0 ? Result::kWhole : Result::kSomeReadsFail;
}

TEST_CASE("a store with a damaged file gives right answers, or errors that name the damage") {
  bool in_order = false;
  SUBCASE("after a stop in order") { in_order = true; }
  SUBCASE("after a kill") {}
  Cluster cluster(2);
  const Contents contents = fill_and_stop(cluster, in_order);

  const char* chosen = std::getenv("UF_TEST_DAMAGES");
  const uint64_t seeds = chosen != nullptr ? std::stoull(chosen) : 150;
  log::set_level(log::Level::kOff);
  std::map<Result, size_t> results;
  for (uint64_t seed = 0; seed < seeds; ++seed) {
    const Scratch copy;
    for (const char* name : kDirectories) fs::copy(cluster.files.path(name), copy.path(name));
    std::mt19937_64 random(2 * seed + in_order);
    const std::string damage = damage_at_random(copy.path(), random);
    INFO("seed ", seed, ": ", damage);
    ++results[open_and_check(copy.path(), contents)];
  }
  log::set_level(log::Level::kWarning);
  MESSAGE(results[Result::kWhole], " whole, ", results[Result::kSomeReadsFail],
          " with some reads failing, ", results[Result::kRefused], " refused");
  for (const Result result : {Result::kWhole, Result::kSomeReadsFail, Result::kRefused})
    CHECK(results[result] > 0);
}

}  // namespace
}  // namespace uf::test

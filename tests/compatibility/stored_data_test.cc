// Every later version must open the stores in this folder, whole. Never change or remove one. When
// a format changes, add a store that the new version has written, with the script write_store.

#include <doctest/doctest.h>
#include <uf/embedded.h>

#include <nlohmann/json.hpp>

#include "tests/support/cluster.h"
#include "tests/support/keys.h"

namespace uf::test {
namespace {

const std::string kBinaryKey("\0\xff", 2);

void check_contents(Client& client) {
  Names expected = {
      {"bob", "bob"}, {"cid", "bob"}, {"dot", "dot"}, {kBinaryKey, "bob"}, {"late", "left0"}};
  for (const char* side : {"left", "right"}) {
    for (const std::string& key : numbered(side, 5)) expected[key] = "left0";
  }
  for (const std::string& key : numbered("giant", 40)) expected[key] = "giant0";
  CHECK(exported_names(client) == expected);
  CHECK(client.get_many({"bob", "cid", kBinaryKey, "right3", "late"}) ==
        std::vector<std::optional<std::string>>{"Bob", std::nullopt, "", "moved",
                                                "only in the journal"});
  CHECK(client.call({"UF.INDEX.GET", "band"}).as_array().at(0).text == "entry");
  CHECK(differences_in(client).empty());
  const nlohmann::json status = status_of(client);
  CHECK(status["epsilon"] == 0.25);
  CHECK(status["policy"] == "paper");
  CHECK(status["nodes"].size() == 3);
  CHECK(status["spread_sets"] == 1);
  CHECK(error_of([&] { client.add("denied"); }).starts_with("DENIED"));
}

// Version 1 has none of these.
void check_edges_and_rules(Client& client) {
  const auto only_step = [&](const char* a, const char* b) {
    const std::vector<Edge> path = client.why(a, b).value();
    REQUIRE(path.size() == 1);
    return path[0];
  };
  CHECK(only_step("left1", "left2").label == "crm");
  CHECK(only_step("left1", "left2").score == 0.5);
  CHECK(only_step("giant1", "giant2").label.size() == kMaxLabelBytes);
  CHECK(only_step("bob", "cid").label == "(unrecorded)");
  CHECK(only_step("late", "left0").milliseconds > 1'700'000'000'000);
  CHECK(client.edges("giant0").entries.size() == 40);
  CHECK(error_of([&] { client.unite({"user:1", "user:2"}); }).starts_with("DENIED"));
  CHECK(client.allow("bob", "dot"));
}

void unpack(const std::string& archive, const Scratch& files) {
  REQUIRE(
      run({"tar", "-xzf", source_directory() / "tests/compatibility" / archive, "-C", files.path()})
          .status == 0);
}

void check_store(const std::string& archive, uint64_t memory_mib) {
  const Scratch files;
  unpack(archive, files);
  EmbeddedStore store(files.path("store"), {}, std::nullopt, memory_mib);
  Client client = store.client();
  check_contents(client);
  if (archive != "store-1.tar.gz") check_edges_and_rules(client);
  const std::vector<Change> changes = client.changes(0).events;
  REQUIRE(changes.size() == 9);
  CHECK(changes[2].type == Change::Type::kRename);
  CHECK(changes[2].name == "ann");
  CHECK(client.unite({"new", "dot", "cid"}) == "bob");
  CHECK(differences_in(client).empty());
  // Releases that know only format 1 must not touch it again.
  CHECK(read_file(files.path("store/node-0/UFSTORE")) == "ufstore node 2\n");
  CHECK(read_file(files.path("store/router/UFSTORE")) == "ufstore journal 2\n");
}

TEST_CASE(
    "a store of each format version opens whole, with its unsettled journal, and takes writes") {
  for (const std::string archive : {"store-1.tar.gz", "store-2.tar.gz"}) {
    CAPTURE(archive);
    check_store(archive, /*memory_mib=*/256);
    check_store(archive, /*memory_mib=*/1);  // Its keys do not fit.
  }
}

TEST_CASE("a backup of each format version restores whole") {
  for (const std::string archive : {"store-1.tar.gz", "store-2.tar.gz"}) {
    CAPTURE(archive);
    const Scratch files;
    unpack(archive, files);
    REQUIRE(
        ufctl({"--data", files.path("restored"), "--nodes", "3", "restore", files.path("backup")})
            .status == 0);
    EmbeddedStore store(files.path("restored"));
    Client client = store.client();
    check_contents(client);
    if (archive != "store-1.tar.gz") check_edges_and_rules(client);
  }
}

}  // namespace
}  // namespace uf::test

#include "tests/edges/graphs.h"
#include "tests/support/traces.h"

namespace uf::test {
namespace {

TEST_CASE("after a purge no file holds an erased key or value, and all else is as it was") {
  Words flags = {"--keep-edges", "--max-per-set", "user=1"};
  SUBCASE("with all keys resident") {}
  SUBCASE("with a directory on the nodes") { flags.insert(flags.end(), {"--memory-mib", "1"}); }
  Cluster cluster(3, flags);
  Client client = cluster.client();
  Words keys;
  Words secrets;
  // So many, that some are the first or last key of a table, which its MANIFEST then names.
  for (unsigned i = 0; i < 300; ++i) {
    keys.push_back("user:" + secrets.emplace_back(secret_text(2 * i)));
    const std::string value = secrets.emplace_back(secret_text(2 * i + 1));
    client.set(keys.back(), i % 10 == 0 ? value + std::string(5000, '.') : value);
    client.set("kept" + std::to_string(i), "value");
    client.unite({"kept" + std::to_string(i), keys.back()});
  }
  client.settle();
  cluster.stop_all();  // Which leaves it all in tables.
  cluster.start_all();
  client.set(keys[1], secrets.emplace_back(secret_text(1000)));
  REQUIRE(error_of([&] { client.unite({keys[0], keys[1]}); }).starts_with("DENIED"));
  client.call(
      {"UF.SNAPSHOT", "CLOSE",
       std::to_string(client.call({"UF.SNAPSHOT", "OPEN", "FORMAT", "2"}).elements[0].number)});
  client.erase_set(keys[0]);
  client.erase(keys);
  const uint64_t up_to_date = status_of(client)["feed_cursor"];
  client.unite({"kept1", "kept2"});
  client.settle();
  const Names names = exported_names(client);

  CHECK(contains(cluster.ufctl({"purge", "--dry-run"}).out, "would drop"));
  REQUIRE_FALSE(files_with(cluster.router.directory, secrets).empty());
  REQUIRE_FALSE(files_with(cluster.nodes[0].directory, secrets).empty());
  REQUIRE(client.changes(0).events.size() > 300);

  const Outcome purge = cluster.ufctl({"purge"});
  CHECK(purge.status == 0);
  CHECK(contains(purge.out, "backups"));
  CHECK(files_with(cluster.files.path(), secrets) == Words());
  CHECK(client.call({"UF.REFUSALS"}).elements.empty());
  CHECK(error_of([&] { client.changes(up_to_date - 1); }).starts_with("LIMIT"));

  cluster.router.process->kill();
  cluster.router.start();
  CHECK(client.changes(0).events.size() == 1);
  CHECK(client.changes(up_to_date).events.at(0).name == "kept1");
  CHECK(exported_names(client) == names);
  CHECK(client.get("kept7") == "value");
  CHECK(cluster.verify().empty());
}

TEST_CASE("a purge takes an erased document out of dedup's index, and names a denied key's place") {
  const Scratch files;
  const Words secrets = {secret_text(1), secret_text(2)};
  const auto run_on_store = [&](Words words, const std::string& input = "") {
    words.insert(words.begin(), {"--data", files.path("store"), "--deny-key", "denied"});
    const Outcome outcome = ufctl(words, input);
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    return outcome.out;
  };
  const auto document = [](const std::string& id, const std::string& text) {
    return nlohmann::json{{"id", id}, {"text", text}}.dump() + '\n';
  };
  const std::string text = "one two three four five six seven";
  run_on_store({"dedup", "-"},
               document(secrets[0], secrets[1] + " and a few more words") + document("kept", text));
  run_on_store({"del", secrets[0]});
  REQUIRE_FALSE(files_with(files.path("store"), secrets).empty());
  const nlohmann::json report = nlohmann::json::parse(run_on_store({"--json", "purge"}));
  CHECK(report["index_records_rewritten"] > 0);
  CHECK(contains(report["out_of_reach"].dump(), "--deny-key"));
  CHECK(files_with(files.path("store"), secrets) == Words());
  CHECK(contains(run_on_store({"dedup", "-"}, document("copy", text)), "copy,kept"));
}

}  // namespace
}  // namespace uf::test

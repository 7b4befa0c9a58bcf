#include <random>

#include "tests/edges/graphs.h"

namespace uf::test {
namespace {

std::string random_pairs(unsigned seed, size_t rows, size_t keys) {
  std::mt19937 random(seed);
  std::string text;
  for (size_t row = 0; row < rows; ++row)
    text += "k" + std::to_string(random() % keys) + ",k" + std::to_string(random() % keys) + '\n';
  return text;
}

Outcome import(const Cluster& cluster, const std::string& rows, Words flags = {}) {
  flags.insert(flags.begin(), {"import", "-"});
  const Outcome outcome = cluster.ufctl(flags, rows);
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome;
}

TEST_CASE("a bad import that is taken back leaves the earlier sets, and its new keys each alone") {
  const Cluster cluster(3);
  Client client = cluster.client();
  import(cluster, random_pairs(1, 3000, 20'000));
  client.call({"UF.CONFIG", "SET", "keep-edges", "true"});
  import(cluster, random_pairs(2, 3000, 20'000), {"--edge-label", "good"});
  Names wanted = exported_names(client);
  const std::multiset<std::string> earlier_edges = edges_in_store(client);
  import(cluster, random_pairs(2, 100, 20'000) + random_pairs(3, 20'000, 30'000),
         {"--edge-label", "bad"});
  const Names spoilt = exported_names(client);
  for (const auto& [key, name] : spoilt) wanted.emplace(key, key);

  CHECK(contains(cluster.ufctl({"retract", "--edge-label", "bad", "--dry-run"}).out,
                 "would take back 20,"));
  CHECK(exported_names(client) == spoilt);
  client.call({"UF.RETRACTALL", "bad", "0"});  // As a run that is interrupted after its first step.
  CHECK(exported_names(client) != wanted);
  CHECK(cluster.ufctl({"retract", "--edge-label", "bad"}).status == 0);
  CHECK(exported_names(client) == wanted);
  CHECK(edges_in_store(client) == earlier_edges);
  CHECK(cluster.ufctl({"retract", "--edge-label", "bad"}).out ==
        "took back 0 edges, for 0 more sets\n");
  CHECK(cluster.verify().empty());
}

TEST_CASE("an import gives the same edges and ages in a window as row by row") {
  const std::string rows = random_pairs(4, 12'000, 15'000);
  std::vector<Words> listings;
  for (const char* window : {"0", "3000", "1000000"}) {
    const Cluster cluster(2, {"--keep-edges"});
    import(cluster, rows, {"--window", window});
    Client client = cluster.client();
    Words& listing = listings.emplace_back();
    for (const auto& [key, name] : exported_names(client)) {
      if (key != name) continue;
      for (const Edge& edge : all_edges(client, key))
        listing.push_back(std::min(edge.a, edge.b) + std::max(edge.a, edge.b) + name);
    }
    std::ranges::sort(listing);
    CHECK(listing.size() > 11'900);
    CHECK(listing == listings[0]);
  }
}

TEST_CASE("an import records each row's score, whichever way it sends the rows") {
  Words flags = {"--keep-edges"};
  SUBCASE("in a window") {}
  SUBCASE("under a guard") { flags.push_back("--deny-placeholders"); }
  SUBCASE("under a rule") { flags.insert(flags.end(), {"--max-per-set", "user=1"}); }
  const Cluster cluster(2, flags);
  Client client = cluster.client();
  import(cluster, "left,right,score\na,b,0.91\nb,c,\n", {"--edge-label", "all"});
  import(cluster, "left,right,score\nc,d,0.5\nc,e,0.2\n", {"--min-score", "0.3"});
  import(cluster, "left,right,age,p\nd,f,40,1e-3\n",
         {"--columns", "left,right", "--score-column", "p"});
  import(cluster, "left,right,age\nf,g,40\n", {"--columns", "left,right"});
  CHECK(brief(all_edges(client, "a")) ==
        Words{"a b all 0.91", "b c all", "c d 0.5", "d f 0.001", "f g"});
  const Outcome why = cluster.ufctl({"--json", "why", "b", "a"});
  CHECK(nlohmann::json::parse(why.out)["score"] == 0.91);
  CHECK(cluster.ufctl({"why", "a", "e"}).status == 1);
}

TEST_CASE("without a header, a third column gives the scores only if it looks like a measurement") {
  const Cluster cluster(1, {"--keep-edges"});
  Client client = cluster.client();
  import(cluster, "a,b,0.91\nb,c,0.25\n");
  import(cluster, "c,d,friend\nd,e,friend\n");
  CHECK(brief(all_edges(client, "a")) == Words{"a b 0.91", "b c 0.25", "c d", "d e"});
}

TEST_CASE("a score that is no number is left out with a warning, unless a flag named its column") {
  const Cluster cluster(1, {"--keep-edges"});
  Client client = cluster.client();
  const std::string rows = "left,right,score\na,b,0.5\nb,c,#DIV/0!\n";
  CHECK(contains(import(cluster, rows).err, ":3: warning: the score \"#DIV/0!\" is not a number"));
  CHECK(brief(all_edges(client, "a")) == Words{"a b 0.5", "b c"});
  CHECK(cluster.ufctl({"import", "-", "--score-column", "score"}, rows).status == 1);
  const std::string matrix = "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 x\n";
  CHECK(contains(import(cluster, matrix).err, ":3: warning: the score \"x\" is not a number"));
}

TEST_CASE("a label for a store that keeps no edges stops the import before it begins") {
  const Cluster cluster(1);
  const Outcome outcome = cluster.ufctl({"import", "--edge-label", "crm", "-"}, "a,b\n");
  CHECK(outcome.status == 1);
  CHECK(contains(outcome.err, "--keep-edges"));
  CHECK(cluster.client().count() == 0);
}

TEST_CASE("components follows a rule row by row, and counts and lists what it left out") {
  const Scratch files;
  const std::string rows = "device,user,email\n1,ann,a@x\n1,bob,b@x\n2,bob,\n";
  Words words = {"--json",  "components",    "-",     "--columns", "device,user,email", "--types",
                 "d,user,", "--max-per-set", "user=1"};
  const Outcome outcome = ufctl(words, rows);
  CHECK(outcome.status == 0);
  CHECK(outcome.out == "key,set\na@x,a@x\nb@x,a@x\nd:1,a@x\nd:2,d:2\nuser:ann,a@x\nuser:bob,d:2\n");
  CHECK(contains(outcome.err, ":3: a rule or a guard left out \"user:bob\""));
  CHECK(contains(outcome.err, "\"left_out\":1"));
  words.insert(words.end(), {"--skip-bad", "--rejects", files.path("rejects")});
  CHECK(contains(ufctl(words, rows).err, "\"skipped\":0"));
  CHECK(read_file(files.path("rejects")).ends_with("1,bob,b@x\n"));
}

TEST_CASE("dedup records the similarity of each match") {
  const Cluster cluster(2, {"--keep-edges"});
  std::string text;
  for (const std::string& word : numbered("word", 99)) text += word + ' ';
  const std::string documents = nlohmann::json{{"id", "a"}, {"text", text}}.dump() + '\n' +
                                nlohmann::json{{"id", "b"}, {"text", text + "more"}}.dump() + '\n';
  REQUIRE(cluster.ufctl({"dedup", "-", "--ngram", "1"}, documents).status == 0);
  CHECK(brief(cluster.client().why("a", "b").value()) == Words{"a b dedup 0.99"});
}

}  // namespace
}  // namespace uf::test

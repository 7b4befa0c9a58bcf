#include <filesystem>

#include "tests/edges/graphs.h"

namespace uf::test {
namespace {

uint64_t milliseconds_now() { return std::chrono::system_clock::now().time_since_epoch() / 1ms; }

TEST_CASE("why gives a shortest path, with each edge's label, score and first time") {
  Embedded store(kKeepEdges);
  Client& client = store.client;
  const uint64_t start = milliseconds_now();
  make_chain(client, {"a", "b", "c", "d", "e"}, "web");
  client.join({"e", "b"}, "crm", 0.1);
  const uint64_t end = milliseconds_now();
  REQUIRE(eventually([&] { return milliseconds_now() > end; }));
  client.join({"b", "e"}, "crm", 0.9);

  const std::vector<Edge> path = client.why("e", "a").value();
  CHECK(brief(path) == Words{"e b crm 0.1", "b a web"});
  CHECK(path[0].milliseconds >= start);
  CHECK(path[0].milliseconds <= end);
  CHECK(client.why("a", "a").value().empty());
  client.add("z");
  CHECK_FALSE(client.why("a", "z"));
  CHECK_FALSE(client.why("a", "nobody"));
}

TEST_CASE("without the option, the commands say how to turn it on") {
  Embedded store;
  store.client.join({"a", "b"}, "web");
  for (const Words& words : {Words{"UF.WHY", "a", "b"},
                             {"UF.WHY", "x", "y"},
                             {"UF.EDGES", "a"},
                             {"UF.RETRACT", "a", "b"},
                             {"UF.DETACH", "a"},
                             {"UF.RETRACTALL", "web", "0"}}) {
    CHECK(contains(store.client.run(batch_of(words))[0].text, "--keep-edges"));
  }
  CHECK(store.client.erase_set("b") == 2);
}

TEST_CASE("bad labels, scores and syntax are refused, and change nothing") {
  Embedded store(kKeepEdges);
  CHECK(
      contains(store.error({"UF.JOIN", "LABEL", "(unrecorded)", "KEYS", "a", "b"}), "store's own"));
  CHECK(store.error({"UF.JOIN", "LABEL", std::string(257, 'x'), "KEYS", "a", "b"})
            .starts_with("LIMIT"));
  CHECK(contains(store.error({"UF.JOIN", "SCORE", "nan", "KEYS", "a", "b"}), "must be a number"));
  CHECK(contains(store.error({"UF.JOIN", "a", "b"}), "KEYS"));
  CHECK(contains(store.error({"UF.JOIN", "LABEL", "KEYS", "a", "b"}), "KEYS"));
  CHECK(contains(store.error({"UF.JOIN", "COLOUR", "red", "KEYS", "a"}), "syntax"));
  CHECK(store.error({"UF.JOIN", "KEYS", "a", "b", ""}).starts_with("LIMIT"));
  CHECK(contains(store.error({"UF.IMPORT", "EDGES", "\1\1\4", "KEYS", "a", "b"}), "damaged"));
  CHECK(contains(store.error({"UF.IMPORT", "EDGES", "\2", "KEYS", "a", "b"}), "version 2"));
  CHECK(contains(store.error({"UF.RETRACT", "a", "b", "LABEL"}), "syntax"));
  CHECK(contains(store.error({"UF.RESTOREEDGE", "a", "b", "", "1"}), "only before"));
  CHECK(store.client.count() == 0);
  CHECK(store.client.join({"KEYS", "LABEL"}, "KEYS").name == "KEYS");
  CHECK(brief(all_edges(store.client, "KEYS")) == Words{"KEYS LABEL KEYS"});
}

TEST_CASE("why on a settled set is one request to one node, and works on a spread set too") {
  Embedded store({.reserve = 2000, .keep_edges = true});
  Client& client = store.client;
  for (const std::string& key : numbered("near", 300)) client.add(key);
  make_chain(client, numbered("near", 300));
  make_chain(client, numbered("far", 1200));
  client.settle();
  REQUIRE(status_of(client)["moves"] > 0);
  REQUIRE(status_of(client)["spread_sets"] == 1);
  const auto requests_for = [&](const std::string& a, const std::string& b, size_t length) {
    const uint64_t before = status_of(client)["edge_reads"];
    CHECK(client.why(a, b).value().size() == length);
    return status_of(client)["edge_reads"].get<uint64_t>() - before;
  };
  CHECK(requests_for("near0", "near299", 299) == 1);
  CHECK(requests_for("far1199", "far0", 1199) > 1);
  CHECK(requests_for("far5", "far6", 1) <= 4);
  CHECK(status_of(client)["cache_misses"] == 0);
  CHECK(status_of(client)["value_reads"] == 0);
}

TEST_CASE("a listing gives each edge once, however the pages fall") {
  Embedded store(kKeepEdges);
  Client::Keys keys = numbered("user", 2500);
  for (const std::string& key : keys) store.client.add(key);
  keys.insert(keys.begin(), "hub");  // It is the youngest, so all the edges are in its list.
  store.client.unite(keys);
  for (const size_t page_size : {7, 1000, 100'000}) {
    const Words edges = brief(all_edges(store.client, "user9", page_size));
    CHECK(edges.size() == 2500);
    CHECK(std::set(edges.begin(), edges.end()).size() == 2500);
  }
}

TEST_CASE("a pair that is sent a million times takes no more room than once") {
  const auto bytes_after = [](size_t batches, size_t batch_size) {
    Embedded store(kKeepEdges);
    Batch batch;
    for (size_t i = 0; i < batch_size; ++i)
      batch.add({"UF.JOIN", "LABEL", "web", "KEYS", "a", "b"});
    for (size_t i = 0; i < batches; ++i) store.client.run(batch);
    store.client.settle();
    CHECK(brief(all_edges(store.client, "a")) == Words{"a b web"});
    store.reopen();
    uint64_t bytes = 0;
    for (const auto& file : std::filesystem::recursive_directory_iterator(store.files.path()))
      bytes += file.is_regular_file() ? file.file_size() : 0;
    return bytes;
  };
  CHECK(bytes_after(100, 10'000) < bytes_after(1, 1) + 4096);
}

TEST_CASE("sets from before the option are held together by unrecorded edges") {
  Embedded store;
  make_chain(store.client, {"a", "b", "c"});
  store.reopen(kKeepEdges);
  store.client.join({"b", "c", "d"}, "bad");
  CHECK(brief(store.client.why("a", "d").value()) == Words{"a b (unrecorded)", "b d bad"});
  CHECK(store.client.retract_label("bad").edges == 2);
  CHECK(exported_names(store.client) == Names{{"a", "a"}, {"b", "a"}, {"c", "a"}, {"d", "d"}});
  CHECK(store.client.retract("c", "a", "(unrecorded)") == Retracted::kSetFellInTwo);
  CHECK(eventually([&] { return status_of(store.client)["mending_edges"] == false; }));
}

}  // namespace
}  // namespace uf::test

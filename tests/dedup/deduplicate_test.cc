#include "tools/dedup/deduplicate.h"

#include <doctest/doctest.h>
#include <uf/embedded.h>

#include <map>
#include <nlohmann/json.hpp>
#include <numeric>

#include "tests/dedup/texts.h"
#include "tests/support/cluster.h"
#include "tools/dedup/shingle_set.h"

namespace uf::dedup {
namespace {

using test::contains;
using test::corpus_of;
using test::json_line;
using test::numbered_words;

using Texts = std::vector<std::string>;
using Clusters = std::map<std::string, std::string>;

Clusters by_comparing_all_pairs(const Texts& texts, const Settings& settings) {
  std::vector<size_t> first(texts.size());
  std::iota(first.begin(), first.end(), 0);
  std::vector<Shingles> earlier;
  for (size_t i = 0; i < texts.size(); ++i) {
    ShingleSet set(shingles_of(texts[i], settings));
    for (size_t j = 0; j < i; ++j) {
      if (!set.resembles(earlier[j], settings.threshold)) continue;
      const auto [older, newer] = std::minmax({first[i], first[j]});
      std::ranges::replace(first, newer, older);
    }
    earlier.push_back(std::move(set).distinct());
  }
  Clusters clusters;
  for (size_t i = 0; i < texts.size(); ++i) clusters[std::to_string(i)] = std::to_string(first[i]);
  return clusters;
}

struct Store : test::Scratch {
  explicit Store(const StoreOptions& options = {}) { open(options); }

  void open(const StoreOptions& options = {}) {
    client.reset();
    store.emplace(path("store"), options, 2);
    client = store->client();
  }

  Clusters add(const std::string& lines) {
    job.inputs = {write("in.jsonl", lines)};
    Clusters clusters;
    summary = deduplicate(*client, job, [&](std::string_view id, std::string_view cluster) {
      CHECK(clusters.emplace(id, cluster).second);
    });
    return clusters;
  }

  std::string error_of(const std::string& lines) {
    return test::error_of([&] { add(lines); });
  }

  std::string kept() const { return test::read_file(path("kept")); }

  std::optional<EmbeddedStore> store;
  std::optional<Client> client;
  Job job{.kept_path = path("kept"), .threads = 2};
  Summary summary;
};

TEST_CASE("one run, five with restarts, and a temporary store all give the exact clusters") {
  const Texts texts = test::drifting_texts(1500, 1);
  const Clusters expected = by_comparing_all_pairs(texts, {});
  Store whole;
  CHECK(whole.add(corpus_of(texts)) == expected);
  CHECK(whole.summary.kept < 1100);
  CHECK(whole.client->count() == texts.size());
  CHECK(whole.client->get("1499") == texts.back());

  Store temporary;
  temporary.job.store_is_temporary = true;
  temporary.job.threads = 1;
  CHECK(temporary.add(corpus_of(texts)) == expected);
  CHECK(temporary.kept() == whole.kept());

  Store batches;
  for (size_t begin = 0; begin < texts.size(); begin += 300) {
    batches.add(corpus_of(texts, begin, begin + 300));
    batches.open();
  }
  CHECK(batches.add(corpus_of(texts)) == expected);
  CHECK(batches.summary.known == texts.size());
  CHECK(batches.kept() == whole.kept());
}

TEST_CASE_FIXTURE(Store, "a late document that joins two clusters leaves only the first kept") {
  job.settings.ngram = 1;
  const Texts texts = {numbered_words(0, 18), numbered_words(4, 18), "", "", numbered_words(2, 18)};
  CHECK(add(corpus_of(texts)) ==
        Clusters{{"0", "0"}, {"1", "0"}, {"2", "2"}, {"3", "3"}, {"4", "0"}});
  CHECK(kept() == corpus_of(texts, 0, 1) + corpus_of(texts, 2, 4));
  CHECK(summary.without_words == 2);
}

TEST_CASE_FIXTURE(Store, "the largest cluster is reported, and a chain only if it goes far") {
  job.settings.ngram = 1;
  Texts texts = {"alone", numbered_words(900, 20), numbered_words(900, 20)};
  for (size_t i = 0; i < 3; ++i) texts.push_back(numbered_words(2 * i, 20));
  add(corpus_of(texts));
  CHECK((summary.review.largest == "3" && summary.largest_size == 3));
  CHECK_FALSE(summary.review.chain);

  for (size_t i = 3; i < 100; ++i) texts.push_back(numbered_words(2 * i, 20));
  add(corpus_of(texts, 6));
  CHECK(summary.largest_size == 100);
  REQUIRE(summary.review.chain);
  CHECK((summary.review.chain->kept == "3" && summary.review.chain->similarity == 0));
}

TEST_CASE("copies and near-copies of one page cost about one comparison each") {
  Texts texts;
  for (size_t i = 0; i < 5000; ++i) {
    texts.push_back(numbered_words(0, 40) + (i % 2 == 0 ? "" : " visit" + std::to_string(i)));
  }
  for (const bool is_temporary : {false, true}) {
    Store store;
    store.job.store_is_temporary = is_temporary;
    store.add(corpus_of(texts));
    CHECK(store.summary.kept == 1);
    CHECK(store.summary.matching.comparisons < 2 * texts.size());
  }
}

TEST_CASE_FIXTURE(Store, "a repeated id is one document, unless its text differs") {
  const std::string first = json_line("a", "one");
  CHECK(add(first + first) == Clusters{{"a", "a"}});
  CHECK(kept() == first);

  const std::string in_run = json_line("b", "two") + json_line("b", "three");
  CHECK(contains(error_of(in_run), "in.jsonl:2: the id \"b\" is repeated"));
  const std::string in_store = json_line("c", "x") + json_line("a", "y") + json_line("d", "z");
  CHECK(contains(error_of(in_store), "1 document had been committed"));
  CHECK_FALSE(client->exists("d"));

  job.corpus.input = {.skip_bad = true, .rejects = path("rejects")};
  CHECK(add(in_run + in_store) == Clusters{{"b", "b"}, {"c", "c"}, {"d", "d"}});
  CHECK(summary.rejected == 2);
  CHECK(contains(test::read_file(path("rejects")), json_line("a", "y")));
  CHECK(client->get("a") == "one");
}

TEST_CASE_FIXTURE(Store, "a bad record commits nothing, not even the settings") {
  CHECK(contains(error_of(json_line("a", "one") + "{\n"), "Nothing was committed"));
  CHECK(client->count() == 0);
  job.settings.ngram = 2;
  CHECK(error_of(json_line("a", "one")).empty());
}

TEST_CASE_FIXTURE(Store, "other settings and a newer index are refused") {
  add(json_line("a", "one"));
  for (const Settings other :
       {Settings{0.7}, Settings{.ngram = 4}, Settings{.unit = Unit::kWord}}) {
    job.settings = other;
    CHECK(contains(error_of(json_line("b", "two")), "--threshold 0.8 --ngram 5 --shingle auto"));
  }
  job.settings = {};
  client->call({"UF.INDEX.SET", "dedup:settings", "2 " + job.settings.flags()});
  CHECK(contains(error_of(json_line("b", "two")), "has format version 2"));
  CHECK(client->count() == 1);
}

TEST_CASE_FIXTURE(Store, "a deleted document matches nothing, and may come back") {
  const std::string page = numbered_words(0, 30);
  add(json_line("a", page) + json_line("b", page));
  client->erase({"a"});
  CHECK(add(json_line("c", page)) == Clusters{{"c", "b"}});
  CHECK_FALSE(client->exists("a"));
  client->erase({"b", "c"});
  CHECK(add(json_line("d", page) + json_line("b", "other") + json_line("c", page)) ==
        Clusters{{"d", "d"}, {"b", "b"}, {"c", "d"}});
}

TEST_CASE_FIXTURE(Store, "a run that another has overtaken stops before it writes") {
  Matcher overtaken(*client, {}, 1, [](const std::string& value) { return value; });
  add(json_line("a", "one"));
  std::vector<Arrival> arrivals = {{"b", "two", {1}}};
  CHECK_THROWS_AS(overtaken.add(arrivals, true), Error);
  CHECK_FALSE(client->exists("b"));
}

TEST_CASE_FIXTURE(Store, "only the first run takes a bucket that it has not seen for a new one") {
  const auto add_one = [&](const std::string& id, uint64_t band_key) {
    Matcher matcher(*client, {}, 1, [](const std::string& value) { return value; });
    matcher.expect_band_keys(1000);
    std::vector<Arrival> arrivals = {{id, "one text", {band_key}}};
    const int reads_before = test::status_of(*client)["value_reads"];
    matcher.add(arrivals, true);
    return test::status_of(*client)["value_reads"].get<int>() - reads_before;
  };
  const int reads_when_empty = add_one("a", 7);
  CHECK(add_one("b", 8) == reads_when_empty + 1);
  add_one("c", 7);
  CHECK(client->find("c") == "a");
}

TEST_CASE("a union that a guard refuses is counted, and its document kept") {
  Store store({.max_set_size = 2});
  CHECK(store.add(corpus_of(Texts(3, "same"))) == Clusters{{"0", "0"}, {"1", "0"}, {"2", "2"}});
  CHECK(store.summary.matching.refused_unions == 1);
}

TEST_CASE_FIXTURE(Store, "documents too large for one request are written and read in parts") {
  std::vector<Arrival> arrivals;
  for (const char* id : {"a", "b", "c", "d", "e"}) {
    arrivals.push_back({id, std::string(kMaxRequestBytes / 5 + 1, 'x')});
  }
  Matcher matcher(*client, {}, 1, nullptr);
  matcher.add(arrivals, true);
  matcher.add(arrivals, true);
  for (const Arrival& arrival : arrivals) CHECK(arrival.fate == Arrival::Fate::kKnown);
}

}  // namespace
}  // namespace uf::dedup

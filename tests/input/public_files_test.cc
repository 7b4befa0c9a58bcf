#include <doctest/doctest.h>
#include <uf/embedded.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "tests/support/cluster.h"
#include "tests/support/process.h"
#include "tools/input/records/table_reader.h"

namespace uf::test {
namespace {

using nlohmann::json;

struct Figures {
  const char* file;
  size_t keys;
  size_t sets;
  size_t largest;
  bool has_oversize_set = false;  // On four nodes with the default reserve.
};

// As published by SNAP and the SuiteSparse collection, or as counted from the labelled pairs.
const std::vector<Figures> kFiles = {
    {"graphs/CA-GrQc.txt", 5242, 355, 4158, true},
    {"graphs/Email-Enron.txt.gz", 36692, 1065, 33696, true},
    {"graphs/email-Eu-core.txt", 1005, 20, 986},
    {"graphs/netscience.mtx", 1589, 396, 379},
    {"er/dblp-acm/DBLP-ACM_perfectMapping.csv", 4448, 2224, 2},
    {"er/abt-buy/abt_buy_perfectMapping.csv", 2173, 1076, 3},
    {"er/dblp-scholar/DBLP-Scholar_perfectMapping.csv", 7626, 2351, 37},
    {"er/cora/cora_gt.csv", 1276, 93, 64},
};

// Checks the rows and the summary of components --json.
void check_output(const Outcome& outcome, const Figures& figures) {
  REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
  input::TextSource source(input::memory_bytes(outcome.out), {});
  input::TableReader table(source);
  std::map<std::string, size_t> sizes;
  size_t keys = 0;
  size_t largest = 0;
  for (input::Row row; table.next(row); ++keys)
    largest = std::max(largest, ++sizes[std::string(row.cell(1))]);
  CHECK(keys == figures.keys);
  CHECK(sizes.size() == figures.sets);
  CHECK(largest == figures.largest);
  const json summary = json::parse(outcome.err.substr(outcome.err.rfind("{\"rows\"")));
  CHECK((summary["keys"] == keys && summary["sets"] == sizes.size() &&
         summary["largest"] == largest));
}

void check_nodes(Client client, const Figures& figures) {
  const json status = status_of(client);
  CHECK((status["spread_sets"] == 1) == figures.has_oversize_set);
  for (const json& node : status["nodes"])
    CHECK(node["items"].get<size_t>() <= status["capacity"].get<size_t>());
  CHECK(differences_in(client).empty());
}

TEST_CASE("public graphs and pairs give their known figures with no flags, embedded") {
  const auto data = public_data();
  if (!data) return;
  for (const Figures& figures : kFiles) {
    INFO(std::string(figures.file));
    const Scratch files;
    check_output(
        ufctl({"--data", files.path("store"), "components", "--json", *data / figures.file}),
        figures);
    check_nodes(EmbeddedStore(files.path("store")).client(), figures);
  }
}

TEST_CASE("public graphs and pairs give their known figures on real processes") {
  const auto data = public_data();
  if (!data) return;
  for (const Figures& figures : kFiles) {
    INFO(std::string(figures.file));
    const Cluster cluster(4);
    check_output(cluster.ufctl({"components", "--json", *data / figures.file}), figures);
    check_nodes(cluster.client(), figures);
  }
}

TEST_CASE("with --oversize refuse, the rows that would overfill a node are refused by line") {
  const auto data = public_data();
  if (!data) return;
  const Scratch files;
  const Outcome outcome = ufctl({"--data", files.path("store"), "--oversize", "refuse", "import",
                                 "--json", *data / kFiles[0].file});
  CHECK(outcome.status == 1);
  CHECK(contains(outcome.err, "CA-GrQc.txt:"));
  CHECK(contains(outcome.err, ": CAPACITY"));
  const json report = json::parse(outcome.out);
  CHECK((report["refused"] > 0 && report["spread_sets"] == 0 && report["largest"] <= 2750));
  check_nodes(EmbeddedStore(files.path("store")).client(), {.has_oversize_set = false});
}

TEST_CASE("the labels of Graphalytics' validation graphs match") {
  const auto data = public_data();
  if (!data) return;
  const auto check_labels = [](Words arguments, const std::string& labels_file) {
    std::string labels = read_file(labels_file);
    std::ranges::replace(labels, ' ', ',');
    if (!labels.ends_with('\n')) labels += '\n';
    arguments.insert(arguments.begin(), "components");
    CHECK(ufctl(arguments).out == "key,set\n" + labels);
  };
  for (const char* name : {"wcc/dir", "wcc/undir"}) {
    const std::string stem = *data / "graphalytics" / name;
    check_labels({"--format", "adjacency", stem + "-input"}, stem + "-output");
  }
  for (const char* name : {"example/example-directed", "example/example-undirected"}) {
    const std::string stem = *data / "graphalytics" / name;
    check_labels({stem + ".v", stem + ".e"}, stem + "-WCC");
  }
}

TEST_CASE("every file of csv-spectrum parses to its JSON") {
  const auto data = public_data();
  if (!data) return;
  size_t files = 0;
  for (const auto& file : std::filesystem::directory_iterator(*data / "csv-spectrum/csvs")) {
    input::TextSource source(file.path(), {});
    input::TableReader table(source, {.expect_header = true});
    json records = json::array();
    for (input::Row row; table.next(row);) {
      json& record = records.emplace_back();
      for (size_t i = 0; i < table.header().size(); ++i) record[table.header()[i]] = row.cell(i);
    }
    const auto expected =
        *data / "csv-spectrum/json" / file.path().filename().replace_extension("json");
    CHECK(records.dump() == json::parse(read_file(expected)).dump());
    ++files;
  }
  CHECK(files == 11);
}

}  // namespace
}  // namespace uf::test

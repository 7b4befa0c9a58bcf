#pragma once

#include <uf/client.h>

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "tools/dedup/cluster_review.h"
#include "tools/dedup/corpus.h"
#include "tools/dedup/matcher.h"
#include "tools/dedup/settings.h"

namespace uf::dedup {

struct Job {
  std::vector<std::string> inputs;
  CorpusOptions corpus;
  Settings settings;
  std::optional<std::string> kept_path;
  uint64_t threads = 1;
  // The store is empty and is thrown away afterwards. It is then spared the texts, and the
  // documents that have no candidate. The results are the same.
  bool store_is_temporary = false;
  std::optional<std::string> edge_label;  // For a store that keeps edges.
};

struct Summary {
  uint64_t documents = 0;  // With a row in the result.
  uint64_t kept = 0;
  uint64_t known = 0;    // Documents that an earlier run had stored.
  uint64_t repeats = 0;  // Records with the id and the text of an earlier one. They get no row.
  uint64_t without_words = 0;
  uint64_t rejected = 0;
  std::string rejects_path;
  Matcher::Counts matching;
  uint64_t largest_size = 0;  // Of review.largest, with the documents of earlier runs.
  ClusterReview::Findings review;
};

// Receives each document's id and the id of its cluster's first document, in input order.
using RowSink = std::function<void(std::string_view id, std::string_view cluster)>;

// Reads the inputs, matches their documents with each other and with those in the store, and gives
// the results. Nothing is committed until every input has been read.
Summary deduplicate(Client& client, const Job& job, const RowSink& rows);

}  // namespace uf::dedup

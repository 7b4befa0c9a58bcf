#pragma once

#include <uf/client.h>

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "tools/dedup/band_index.h"
#include "tools/dedup/settings.h"

namespace uf::dedup {

// A document on its way into the store.
struct Arrival {
  enum class Fate : uint8_t {
    kAdded,
    kKnown,     // The store has this id with this value already.
    kConflict,  // The store has this id with another value, which stays.
  };

  std::string id;
  std::string value;
  std::vector<uint64_t> band_keys;
  Fate fate = Fate::kAdded;
};

// Adds documents to a store, joining each to the earlier ones that share a bucket with it and whose
// exact similarity reaches the threshold. All that decides this is in the store, so the clusters
// depend on the documents' order but not on how they are cut into calls or runs.
class Matcher {
 public:
  // Turns a document's value into its text. Threads call it at once.
  using TextOf = std::function<std::string(const std::string& value)>;

  struct Counts {
    uint64_t comparisons = 0;
    uint64_t refused_unions = 0;  // By the store's guards, such as --max-set-size.
    std::string first_refusal;
  };

  // With a label, each join is an edge whose score is the similarity.
  Matcher(Client& client, const Settings& settings, size_t threads, TextOf text_of,
          std::optional<std::string> edge_label = {});

  // Says about how many band keys are to come. In an index that was empty, it can then tell which
  // buckets are new without asking the store. Call it before adding.
  void expect_band_keys(uint64_t count);

  // The ids must differ. A document's value, unions and index entries are committed together.
  // With `stop_at_conflict`, nothing from the first conflict on is added.
  void add(std::span<Arrival> arrivals, bool stop_at_conflict);

  const Counts& counts() const { return counts_; }

 private:
  class Step;

  Client& client_;
  Settings settings_;
  size_t threads_;
  TextOf text_of_;
  std::optional<std::string> edge_label_;
  IndexClaim claim_;
  std::unique_ptr<KeyFilter> stored_buckets_;
  Counts counts_;
};

}  // namespace uf::dedup

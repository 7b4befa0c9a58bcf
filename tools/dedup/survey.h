#pragma once

#include <cstdint>
#include <deque>
#include <future>
#include <optional>
#include <vector>

#include "tools/dedup/pair_sorter.h"
#include "tools/dedup/settings.h"
#include "tools/dedup/spool.h"

namespace uf::dedup {

// A run's first pass. It spools the documents, works out their band keys on other threads, and
// finds the repeated ids, all in fixed memory. Add the documents, finish, and then ask about each
// ticket in order.
class Survey {
 public:
  // With `is_whole_corpus`, no document of another run will ever be matched with these. The band
  // keys are then cut down to the fewest that make the same documents candidates.
  Survey(Spool& spool, const Settings& settings, size_t threads, bool is_whole_corpus);

  void add(Document document);
  void finish();
  uint64_t documents_with_words() const { return band_count_ / settings_.banding().bands; }
  uint64_t band_keys_to_take() const { return band_keys_.added(); }

  // The first document with this one's id, if that is another.
  std::optional<Spool::Ticket> take_original(Spool::Ticket ticket);
  std::vector<uint64_t> take_band_keys(Spool::Ticket ticket);

 private:
  void flush();
  void collect();
  void find_repeated_ids();
  void keep_shared_bands();

  Spool& spool_;
  Settings settings_;
  size_t threads_;
  bool is_whole_corpus_;

  std::vector<Document> chunk_;
  size_t chunk_bytes_ = 0;
  uint64_t band_count_ = 0;
  std::deque<std::future<std::vector<Pair>>> sketching_;

  PairSorter by_id_;      // An id's hash, a ticket.
  PairSorter by_band_;    // A band key, a ticket.
  PairSorter originals_;  // A ticket, the first with its id.
  PairSorter band_keys_;  // A ticket, one of its band keys.
};

}  // namespace uf::dedup

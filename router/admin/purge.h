#pragma once

#include "router/admin/settling.h"

namespace uf {

// Rids the change feed, the journal and the nodes' files of all that was erased before it began.
// The store goes on serving.
class Purge {
 public:
  struct Result {
    uint64_t events_dropped = 0;
    uint64_t feed_start = 0;
    std::vector<std::string> out_of_reach;
  };

  explicit Purge(Store& store) : store_(store) {}

  Job<Result> run(bool is_dry_run);  // Throws if a replica cannot take part.

 private:
  Job<> settle();
  void clear_foreign_buckets();
  Job<> scrub_journal(Position entries_below, Result& result);
  Job<> scrub_nodes();
  void check_replicas() const;

  Store& store_;
};

}  // namespace uf

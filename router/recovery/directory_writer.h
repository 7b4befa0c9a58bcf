#pragma once

#include "router/nodes/merged_scan.h"
#include "router/recovery/totals_read.h"

namespace uf {

// Makes all items clean without loading them: after a rebuild, and when more are dirty than the
// router's memory holds, as in a large store of format 1. It copies the items' records into the
// directory, and the nodes make the sets' records. Then it goes through those, to anchor the sets
// that need it. All of that goes through the journal, so if it is interrupted, the next recovery
// carries on.
class DirectoryWriter {
 public:
  explicit DirectoryWriter(Store& store) : store_(store), totals_(store) {}

  Progress poll();  // It may be called again once it is done.
  uint64_t keys_written() const { return keys_written_; }

 private:
  Progress write_items();
  void erase_older_namesakes(const LookupBatch& entries);
  Progress anchor_sets();

  Store& store_;
  TotalsRead totals_;
  std::optional<MergedScan> item_scan_;
  std::vector<MergedScan::Found> items_;
  std::optional<PatientLookups> lookups_;  // Of their keys, in a rebuild.
  std::optional<MergedScan> set_scan_;
  uint64_t keys_written_ = 0;
  uint64_t large_set_size_ = 0;
  bool is_done_ = false;
};

}  // namespace uf

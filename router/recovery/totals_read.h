#pragma once

#include "router/recovery/patient_lookups.h"

namespace uf {

// Asks each node for its totals.
class TotalsRead {
 public:
  explicit TotalsRead(Store& store)
      : store_(store), lookups_(store, [&store](LookupBatch& batch) {
          for (const NodeId node : store.config.node_ids())
            batch.add(node, {Lookup::Kind::kTotals});
        }) {}

  // True once they are there, and the store's NodeLoads has the counts.
  bool poll() {
    if (!totals_.empty()) return true;
    const LookupBatch* batch = lookups_.poll();
    if (batch == nullptr) return false;
    batch->visit([&](NodeId node, const Lookup&, std::string_view answer) {
      const NodeTotals& totals = totals_[node] = decode_totals(answer);
      store_.loads.set_count(node, totals.items);
      if (totals.clean_below != store_.entry.counters().clean_below) {
        fail(
            "node {} disagrees with the journal on which keys are in the directory; start on an "
            "empty directory with --rebuild",
            index(node));
      }
    });
    return true;
  }
  const std::map<NodeId, NodeTotals>& totals() const { return totals_; }

 private:
  Store& store_;
  PatientLookups lookups_;
  std::map<NodeId, NodeTotals> totals_;
};

}  // namespace uf

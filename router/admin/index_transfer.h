#pragma once

#include "router/store/snapshot_scan.h"

namespace uf {

// One attempt to hand index buckets to new owners: copy them from a snapshot, through the journal,
// and then switch. Until the switch the old owners stay in charge, so an attempt can be dropped at
// any point.
class IndexTransfer {
 public:
  IndexTransfer(Store& store, const std::vector<NodeId>& owners);
  IndexTransfer(const IndexTransfer&) = delete;
  ~IndexTransfer() { store_.index.handover.reset(); }

  Progress poll();  // Throws if a node fails.

 private:
  Progress switch_owners();
  void clear_moving_buckets(const std::vector<NodeId>& on);

  Store& store_;
  std::optional<SnapshotScan> scan_;
  std::optional<Position> copied_through_;
};

}  // namespace uf

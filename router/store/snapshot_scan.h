#pragma once

#include "router/nodes/full_scan.h"
#include "router/store/store.h"

namespace uf {

// A full scan of some nodes as they are at the moment of its making, while writes go on.
class SnapshotScan {
 public:
  SnapshotScan(Store& store, std::vector<NodeId> nodes, uint8_t contents)
      : cluster_(store.cluster),
        nodes_(std::move(nodes)),
        contents_(contents),
        pin_(store.snapshots.pin(
            nodes_, [outcome = outcome_](const std::string& error) { *outcome = error; })) {}

  // A page, if one has arrived. Throws kUnavailable if a node failed.
  std::optional<FullScan::Page> next() {
    if (!*outcome_) return {};
    if (!(*outcome_)->empty()) throw Error::parse(**outcome_);
    if (!scan_) scan_.emplace(cluster_, nodes_, pin_->id(), contents_);
    return scan_->next();
  }

  bool done() const { return scan_ && scan_->done(); }

 private:
  using Outcome = std::optional<std::string>;  // Of pinning.

  Cluster& cluster_;
  std::vector<NodeId> nodes_;
  uint8_t contents_;
  std::shared_ptr<Outcome> outcome_ = std::make_shared<Outcome>();
  std::unique_ptr<Pin> pin_;
  std::optional<FullScan> scan_;
};

}  // namespace uf

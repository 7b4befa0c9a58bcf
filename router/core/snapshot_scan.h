#pragma once

#include "router/core/store.h"
#include "router/nodes/full_scan.h"

namespace uf {

// A full scan of some nodes as they are at the moment of its making, while writes go on.
class SnapshotScan {
 public:
  SnapshotScan(Store& store, std::vector<NodeId> nodes, uint8_t parts)
      : cluster_(store.cluster),
        nodes_(std::move(nodes)),
        parts_(parts),
        pin_(store.pin(nodes_,
                       [outcome = outcome_](const std::string& error) { *outcome = error; })) {}

  // A page, if one has arrived. Throws kUnavailable if a node failed.
  std::optional<FullScan::Page> next() {
    if (!*outcome_) return {};
    if (!(*outcome_)->empty()) throw Error::parse(**outcome_);
    if (!scan_) scan_.emplace(cluster_, nodes_, pin_->id(), parts_);
    return scan_->next();
  }

  bool done() const { return scan_ && scan_->done(); }

 private:
  using Outcome = std::optional<std::string>;  // Of pinning.

  Cluster& cluster_;
  std::vector<NodeId> nodes_;
  uint8_t parts_;
  std::shared_ptr<Outcome> outcome_ = std::make_shared<Outcome>();
  std::unique_ptr<Pin> pin_;
  std::optional<FullScan> scan_;
};

}  // namespace uf

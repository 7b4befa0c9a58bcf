#pragma once

#include <memory>
#include <set>

#include "libuf/wire/node_messages.h"
#include "router/journal/progress.h"

namespace uf {

using EncodedConfig = std::shared_ptr<const std::string>;  // Replaced only if the config changes.

// That each replica rid its files of what is erased, once it has cleared this position.
struct ScrubDemand {
  uint64_t id = 0;
  Position after = 0;
};

// What is the same for all nodes.
struct ClusterState {
  Claim claim;  // Without the node. Its connection counts the connections made.
  JournalProgress progress;
  EncodedConfig config;  // As of the committed position, like the counters. Null before any.
  std::string counters;

  std::set<uint64_t> pins;  // The snapshots that are wanted.
  uint64_t last_pin = 0;
  std::weak_ptr<ScrubDemand> scrub;
  // Set once the nodes have shown that this router's journal is current. Until then none is
  // claimed, since a claim with a higher epoch would depose the rightful router.
  bool may_claim = false;
  bool hurry = false;      // Someone waits, so sync at once.
  std::string superseded;  // Set when a node shows that another router has taken over.
};

// A snapshot on the nodes, which lasts as long as this does.
class Pin {
 public:
  explicit Pin(std::shared_ptr<ClusterState> cluster)
      : cluster_(std::move(cluster)), id_(++cluster_->last_pin) {
    cluster_->pins.insert(id_);
  }
  Pin(const Pin&) = delete;
  ~Pin() { cluster_->pins.erase(id_); }

  uint64_t id() const { return id_; }

 private:
  std::shared_ptr<ClusterState> cluster_;
  uint64_t id_;
};

}  // namespace uf

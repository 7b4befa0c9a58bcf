#pragma once

#include "router/admin/node_admission.h"

namespace uf {

// Adding, draining and replacing nodes. Each change is first recorded in the config, so that a
// router that restarts simply carries on with it. Each throws, changing nothing, if it makes no
// sense.
class NodeChanges {
 public:
  struct Result {
    NodeId node;
    uint64_t moves;  // About how many items it moves.
  };

  explicit NodeChanges(Store& store) : store_(store) {}

  // A new address must pass this before it is added, or replaces another.
  std::shared_ptr<NodeAdmission> admit(const Replicas& addresses, bool dry_run) const;
  // The new node gets the id after the highest, or the lowest free one after that.
  Result add(const Replicas& replicas, bool dry_run) const;
  Result drain(uint64_t id, bool dry_run) const;
  void replace(const std::string& old_address, const std::string& new_address) const;

 private:
  Store& store_;
};

// Starts the task that finishes such changes, for as long as the store lives.
void follow_node_changes(Store& store);

}  // namespace uf

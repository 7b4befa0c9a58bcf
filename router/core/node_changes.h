#pragma once

#include "router/core/store.h"

// Adding, draining and replacing nodes. Each change is first recorded in the config, so that a
// router that restarts simply carries on with it. Each throws, changing nothing, if it makes no
// sense. A process at a new address must be blank: see Enlistment.
namespace uf {

struct NodeChange {
  NodeId node;
  uint64_t moves;  // About how many items it moves.
};

// The new node gets the id after the highest, or the lowest free one after that.
NodeChange add_node(Store& store, const Replicas& replicas, bool dry_run);
NodeChange drain_node(Store& store, uint64_t id, bool dry_run);
void replace_replica(Store& store, const std::string& old_address, const std::string& new_address);

void check_unused(const Config& config, const std::string& address);

// Starts the task that finishes such changes, for as long as the store lives.
void follow_node_changes(Store& store);

}  // namespace uf

#pragma once

#include "router/commit/group_commit.h"

namespace uf {

// Snapshots of the nodes, all at one position, and those that clients keep open for backups.
class Snapshots {
 public:
  using Pinned = std::function<void(const std::string& error)>;  // The first, or empty.

  Snapshots(NodeNetwork& network, const Config& config, Cluster& cluster, GroupCommit& commits)
      : network_(network), config_(config), cluster_(cluster), commits_(commits) {}

  std::unique_ptr<Pin> pin(const std::vector<NodeId>& nodes, Pinned done);  // As of now.

  uint64_t open(Pinned done);  // Of all nodes. Returns its id.
  // A page of a node's links, items with their values and edges, and index records. Throws if the
  // snapshot or the node is gone.
  void read(uint64_t id, NodeId node, std::string cursor, bool only_index,
            NodeQueue::ScanDone done);
  void close(uint64_t id) { open_.erase(id); }

  void close_unused_for(Time span);
  bool any_used_within(Time span) const;

 private:
  struct Open {
    std::unique_ptr<Pin> pin;
    std::vector<NodeId> index_owners;
    Time last_used;
  };

  Time unused_for(const Open& one) const { return network_.environment.now() - one.last_used; }

  NodeNetwork& network_;
  const Config& config_;
  Cluster& cluster_;
  GroupCommit& commits_;
  std::map<uint64_t, Open> open_;
};

}  // namespace uf

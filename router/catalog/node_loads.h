#pragma once

#include <uf/limits.h>

#include <algorithm>
#include <array>
#include <bitset>
#include <vector>

#include "libuf/base/ids.h"

namespace uf {

// How many items each node really holds as of the end of the journal, and how many it may. Nodes
// apply the journal in order, so an item admitted here always finds room when it arrives.
class NodeLoads {
 public:
  void set_active(const std::vector<NodeId>& nodes) {
    active_ = nodes;
    is_active_.reset();
    for (const NodeId node : nodes) is_active_.set(index(node));
  }
  void set_capacity(uint64_t capacity) { capacity_ = capacity; }

  const std::vector<NodeId>& active() const { return active_; }
  bool is_active(NodeId node) const { return is_active_[index(node)]; }
  uint64_t count(NodeId node) const { return counts_[index(node)]; }
  uint64_t capacity(NodeId node) const { return is_active(node) ? capacity_ : 0; }
  bool has_room(NodeId node) const { return count(node) < capacity(node); }

  void arrive(NodeId node) {
    ++counts_[index(node)];
    allowed_[index(node)] = std::max(allowed_[index(node)], capacity(node));
  }
  void leave(NodeId node) { --counts_[index(node)]; }
  // For an item that is there already, whatever the capacity.
  void find_on(NodeId node) { allowed_[index(node)] = ++counts_[index(node)]; }

  // The figure to hold the node to. When the capacity has fallen below the node's load, it follows
  // the load down, and never rises with it.
  uint64_t enforce(NodeId node) {
    uint64_t& allowed = allowed_[index(node)];
    return allowed = std::max(capacity(node), std::min(allowed, count(node)));
  }

 private:
  std::vector<NodeId> active_;
  std::bitset<kMaxNodes> is_active_;
  uint64_t capacity_ = 0;
  std::array<uint64_t, kMaxNodes> counts_{};
  std::array<uint64_t, kMaxNodes> allowed_{};
};

}  // namespace uf

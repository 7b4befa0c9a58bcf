#pragma once

#include <vector>

#include "libuf/base/paged_array.h"
#include "libuf/base/prefetch.h"
#include "libuf/placement/placement.h"

namespace uf::placement {

// A union-find over items numbered from 0 that tells a Placement of each change, with the same
// calls as the router. A set's id is its root item.
class PlacedForest {
 public:
  explicit PlacedForest(const PlacementOptions& options) : placement_(options) {}

  // The next item, alone on `node` or born into `set`.
  uint32_t add(NodeId node);
  uint32_t add_to(SetId set, NodeId fallback);

  SetId find(uint32_t item) {
    while (entries_[item].parent != item) {
      item = entries_[item].parent = entries_[entries_[item].parent].parent;
    }
    return SetId{item};
  }
  // The sets differ. Returns the one that remains: the larger, or on a tie the first.
  SetId unite(SetId first, SetId second);

  void prefetch(uint32_t item) const { prefetch_memory(&entries_[item]); }
  void prefetch_parent(uint32_t item) const { prefetch(entries_[item].parent); }

  uint32_t items() const { return static_cast<uint32_t>(entries_.size()); }
  uint32_t size(SetId set) const { return entries_[index(set)].size; }
  bool is_root(uint32_t item) const { return entries_[item].parent == item; }
  Placement& placement() { return placement_; }
  const Placement& placement() const { return placement_; }

 private:
  struct Entry {
    uint32_t parent;
    uint32_t size;
  };

  Placement placement_;
  PagedArray<Entry, kHugePageBytes / sizeof(Entry)> entries_;
};

// Nodes 0 to count - 1.
std::vector<NodeId> first_nodes(size_t count);

}  // namespace uf::placement

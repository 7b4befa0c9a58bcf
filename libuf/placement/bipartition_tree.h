#pragma once

#include <uf/limits.h>

#include <array>
#include <optional>
#include <vector>

#include "libuf/placement/set_table.h"

namespace uf::placement {

// The paper's balanced binary tree over the nodes (section 4.1), with the counts that its stopping
// criterion watches. Branches are numbered as in a heap: the root is 1, and b has 2b and 2b + 1.
class BipartitionTree {
 public:
  explicit BipartitionTree(std::vector<NodeId> nodes);

  const std::vector<NodeId>& nodes() const { return nodes_; }

  // Algorithm 4's majority voting step: from the top of the tree, always into the half that more of
  // the items came from. A tie goes to the left.
  NodeId vote(OriginCounts origins) const;

  // Items with these origins leave one home for another. Either may be nothing.
  void move(OriginCounts origins, std::optional<NodeId> from, std::optional<NodeId> to);

  // Whether a branch above `node` holds spare / ceil(lg nodes) or more items from its sibling.
  bool is_overloaded(NodeId node, double spare) const;

 private:
  void number_leaves(uint32_t branch, size_t first, size_t end);
  void tally(OriginCounts origins, NodeId home, int64_t sign);

  std::vector<NodeId> nodes_;
  int height_;
  std::array<uint32_t, kMaxNodes> leaves_{};  // 0 for a node that is not in the tree.
  std::array<int64_t, 2 * kMaxNodes> from_sibling_{};
};

}  // namespace uf::placement

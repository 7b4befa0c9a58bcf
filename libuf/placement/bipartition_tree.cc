#include "libuf/placement/bipartition_tree.h"

#include <algorithm>
#include <bit>

namespace uf::placement {
namespace {

size_t middle(size_t first, size_t end) { return (first + end) / 2; }

int64_t total(OriginCounts origins) {
  int64_t sum = 0;
  for (const OriginCount origin : origins) sum += origin.count;
  return sum;
}

// The branch above the leaf `home` whose sibling is above the different leaf `origin`.
uint32_t parting_branch(uint32_t home, uint32_t origin) {
  const auto depth = std::min(std::bit_width(home), std::bit_width(origin));
  home >>= std::bit_width(home) - depth;
  origin >>= std::bit_width(origin) - depth;
  return home >> (std::bit_width(home ^ origin) - 1);
}

}  // namespace

BipartitionTree::BipartitionTree(std::vector<NodeId> nodes)
    : nodes_(std::move(nodes)), height_(static_cast<int>(std::bit_width(nodes_.size() - 1))) {
  number_leaves(1, 0, nodes_.size());
}

void BipartitionTree::number_leaves(uint32_t branch, size_t first, size_t end) {
  if (end - first == 1) {
    leaves_[index(nodes_[first])] = branch;
    return;
  }
  number_leaves(2 * branch, first, middle(first, end));
  number_leaves(2 * branch + 1, middle(first, end), end);
}

NodeId BipartitionTree::vote(OriginCounts origins) const {
  size_t first = 0;
  size_t end = nodes_.size();
  while (origins.size() > 1) {
    const size_t half = middle(first, end);
    const size_t on_left =
        std::ranges::lower_bound(origins, nodes_[half], {}, &OriginCount::node) - origins.begin();
    if (total(origins.first(on_left)) >= total(origins.subspan(on_left))) {
      origins = origins.first(on_left);
      end = half;
    } else {
      origins = origins.subspan(on_left);
      first = half;
    }
  }
  return origins.front().node;
}

void BipartitionTree::move(OriginCounts origins, std::optional<NodeId> from,
                           std::optional<NodeId> to) {
  if (from) tally(origins, *from, -1);
  if (to) tally(origins, *to, 1);
}

void BipartitionTree::tally(OriginCounts origins, NodeId home, int64_t sign) {
  const uint32_t leaf = leaves_[index(home)];
  if (leaf == 0) return;
  for (const OriginCount origin : origins) {
    if (origin.node == home) continue;
    from_sibling_[parting_branch(leaf, leaves_[index(origin.node)])] += sign * origin.count;
  }
}

bool BipartitionTree::is_overloaded(NodeId node, double spare) const {
  for (uint32_t branch = leaves_[index(node)]; branch > 1; branch /= 2) {
    if (static_cast<double>(from_sibling_[branch] * height_) >= spare) return true;
  }
  return false;
}

}  // namespace uf::placement

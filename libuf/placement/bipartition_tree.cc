#include "libuf/placement/bipartition_tree.h"

#include <algorithm>
#include <bit>

namespace uf::placement {
namespace {

size_t middle(size_t first, size_t end) { return (first + end) / 2; }

int64_t total(Shares shares) {
  int64_t sum = 0;
  for (const Share share : shares) sum += share.count;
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

NodeId BipartitionTree::vote(Shares shares) const {
  size_t first = 0;
  size_t end = nodes_.size();
  while (shares.size() > 1) {
    const size_t half = middle(first, end);
    const size_t on_left =
        std::ranges::lower_bound(shares, nodes_[half], {}, &Share::node) - shares.begin();
    if (total(shares.first(on_left)) >= total(shares.subspan(on_left))) {
      shares = shares.first(on_left);
      end = half;
    } else {
      shares = shares.subspan(on_left);
      first = half;
    }
  }
  return shares.front().node;
}

void BipartitionTree::move(Shares shares, std::optional<NodeId> from, std::optional<NodeId> to) {
  if (from) tally(shares, *from, -1);
  if (to) tally(shares, *to, 1);
}

void BipartitionTree::tally(Shares shares, NodeId home, int64_t sign) {
  const uint32_t leaf = leaves_[index(home)];
  if (leaf == 0) return;
  for (const Share share : shares) {
    if (share.node == home) continue;
    from_sibling_[parting_branch(leaf, leaves_[index(share.node)])] += sign * share.count;
  }
}

bool BipartitionTree::is_overloaded(NodeId node, double spare) const {
  for (uint32_t branch = leaves_[index(node)]; branch > 1; branch /= 2) {
    if (static_cast<double>(from_sibling_[branch] * height_) >= spare) return true;
  }
  return false;
}

}  // namespace uf::placement

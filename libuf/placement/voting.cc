#include "libuf/placement/voting.h"

#include <bit>

namespace uf::placement {

bool is_vote_due(const Merge& merge, uint64_t items, size_t nodes) {
  const bool passes_power_of_two = std::bit_width(merge.larger_size) != std::bit_width(merge.size);
  const bool fills_a_node = merge.larger_size * nodes < items && merge.size * nodes >= items;
  return passes_power_of_two || fills_a_node;
}

NodeId majority_voting(const Merge& merge, uint64_t items, NodeId left, NodeId right) {
  if (is_vote_due(merge, items, 2)) {
    const uint32_t from_left = count_from(merge.origins, left);
    const uint32_t from_right = count_from(merge.origins, right);
    if (from_left > from_right) return left;
    if (from_right > from_left) return right;
  }
  return merge.larger_home;  // The small-to-large step.
}

NodeId recursive_majority_voting(const Merge& merge, uint64_t items, const BipartitionTree& tree) {
  if (is_vote_due(merge, items, tree.nodes().size())) return tree.vote(merge.origins);
  return merge.larger_home;  // The small-to-large step.
}

NodeId choose_by_voting(const Merge& merge, uint64_t items, const BipartitionTree& tree) {
  const std::vector<NodeId>& nodes = tree.nodes();
  return nodes.size() == 2 ? majority_voting(merge, items, nodes[0], nodes[1])
                           : recursive_majority_voting(merge, items, tree);
}

double augmentation(double epsilon, uint64_t items, size_t nodes) {
  return epsilon * static_cast<double>(items) / static_cast<double>(nodes);
}

}  // namespace uf::placement

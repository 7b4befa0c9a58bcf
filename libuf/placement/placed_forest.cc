#include "libuf/placement/placed_forest.h"

#include <uf/limits.h>

#include "libuf/base/check.h"

namespace uf::placement {

uint32_t PlacedForest::add(NodeId node) {
  const uint32_t item = items();
  entries_.grow_to(entries_.size()) = {item, 1};
  placement_.add(SetId{item}, node);
  return item;
}

uint32_t PlacedForest::add_to(SetId set, NodeId fallback) {
  entries_.grow_to(entries_.size()) = {index(set), 0};
  ++entries_[index(set)].size;
  placement_.grow(set, 1, fallback);
  return items() - 1;
}

SetId PlacedForest::unite(SetId first, SetId second) {
  if (size(second) > size(first)) std::swap(first, second);
  entries_[index(second)].parent = index(first);
  entries_[index(first)].size += size(second);
  placement_.merge(first, second);
  return first;
}

std::vector<NodeId> first_nodes(size_t count) {
  if (count < 1 || count > kMaxNodes) {
    fail(ErrorKind::kLimit, "{} nodes were asked for; there may be 1 to {}", count, kMaxNodes);
  }
  std::vector<NodeId> nodes(count);
  for (size_t i = 0; i < count; ++i) nodes[i] = static_cast<NodeId>(i);
  return nodes;
}

}  // namespace uf::placement

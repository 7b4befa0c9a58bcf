#pragma once

#include <algorithm>

#include "libuf/wire/edges.h"

namespace uf {

// A held set's members, oldest first, with their edge lists. A *vertex* is a place in that order.
struct SetGraph {
  std::vector<ItemId> items;
  std::vector<Birth> births;
  std::vector<std::string_view> lists;

  uint32_t size() const { return items.size(); }
  // Nothing for one that is no member, as only an edge that needs mending can name.
  std::optional<uint32_t> vertex(Birth birth) const {
    const auto at = std::ranges::lower_bound(births, birth);
    if (at == births.end() || *at != birth) return {};
    return at - births.begin();
  }
};

}  // namespace uf

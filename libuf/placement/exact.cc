#include "libuf/placement/exact.h"

#include <algorithm>
#include <limits>

namespace uf::placement {

ExactAssignment cheapest_assignment(std::span<const SetType> types, std::span<const NodeId> nodes,
                                    uint64_t limit) {
  if (std::ranges::any_of(types, [&](const SetType& type) { return type.size > limit; })) {
    return {{}, true};
  }
  return nodes.size() == 2 ? solve_two_nodes(types, nodes, limit)
                           : solve_integer_program(types, nodes, limit);
}

ExactAssignment solve_two_nodes(std::span<const SetType> types, std::span<const NodeId> nodes,
                                uint64_t limit) {
  // Bundles of 1, 2, 4, ... copies can make up any number of them.
  struct Bundle {
    size_t type;
    uint64_t copies;
    uint64_t size;
    int64_t saving;  // From being on the first node and not on the second.
  };
  std::vector<Bundle> bundles;
  ExactAssignment result{{}, true};
  uint64_t total = 0;
  for (size_t i = 0; i < types.size(); ++i) {
    const SetType& type = types[i];
    const int64_t saving =
        int64_t{count_from(type.origins, nodes[0])} - count_from(type.origins, nodes[1]);
    for (uint64_t left = type.copies, next = 1; left > 0; next *= 2) {
      const uint64_t copies = std::min(left, next);
      bundles.push_back({i, copies, copies * type.size, static_cast<int64_t>(copies) * saving});
      left -= copies;
    }
    total += type.copies * type.size;
    result.copies.push_back({0, type.copies});
  }
  const uint64_t width = limit + 1;
  if (bundles.size() * width > kMaxProgramCells) return {};

  // best[load] is the most that bundles of exactly this total size can save on the first node.
  constexpr int64_t kUnreachable = std::numeric_limits<int64_t>::min();
  std::vector<int64_t> best(width, kUnreachable);
  std::vector<bool> taken(bundles.size() * width);
  best[0] = 0;
  for (size_t i = 0; i < bundles.size(); ++i) {
    for (uint64_t load = limit; load >= bundles[i].size; --load) {
      const int64_t without = best[load - bundles[i].size];
      if (without == kUnreachable || without + bundles[i].saving <= best[load]) continue;
      best[load] = without + bundles[i].saving;
      taken[i * width + load] = true;
    }
  }

  const uint64_t least_load = total - std::min(total, limit);
  if (least_load > limit) return {{}, true};
  uint64_t load = std::max_element(best.begin() + least_load, best.end()) - best.begin();
  if (best[load] == kUnreachable) return {{}, true};
  for (size_t i = bundles.size(); i-- > 0;) {
    if (!taken[i * width + load]) continue;
    result.copies[bundles[i].type][0] += bundles[i].copies;
    result.copies[bundles[i].type][1] -= bundles[i].copies;
    load -= bundles[i].size;
  }
  return result;
}

}  // namespace uf::placement

#include "tools/simulate/offline.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "libuf/placement/bipartition_tree.h"
#include "libuf/placement/placed_forest.h"

namespace uf::simulate {
namespace {

uint64_t size_of(const std::vector<uint64_t>& set) { return std::reduce(set.begin(), set.end()); }

}  // namespace

uint64_t optimum(const OriginMatrix& sets) {
  return sets.size() == 2 ? 2 * std::min(sets[0][0], sets[1][0]) : cheapest_matching(sets);
}

// The Hungarian method, in O(nodes^3): each set in turn enters along the cheapest chain of
// reassignments, and prices on the sets and nodes keep every reduced cost non-negative.
uint64_t cheapest_matching(const OriginMatrix& sets) {
  constexpr int64_t kFar = std::numeric_limits<int64_t>::max();
  const size_t count = sets.size();
  const size_t none = count;  // As a node, the place where the entering set waits.
  std::vector<size_t> holder(count + 1, none);
  std::vector<int64_t> set_price(count);
  std::vector<int64_t> node_price(count + 1);

  for (size_t entering = 0; entering < count; ++entering) {
    std::vector<int64_t> distance(count + 1, kFar);
    std::vector<size_t> previous(count + 1, none);
    std::vector<bool> reached(count + 1);
    holder[none] = entering;
    size_t node = none;
    do {
      reached[node] = true;
      const size_t set = holder[node];
      size_t nearest = none;
      for (size_t next = 0; next < count; ++next) {
        if (reached[next]) continue;
        const int64_t cost =
            -static_cast<int64_t>(sets[set][next]) - set_price[set] - node_price[next];
        if (cost < distance[next]) {
          distance[next] = cost;
          previous[next] = node;
        }
        if (distance[next] < distance[nearest]) nearest = next;
      }
      const int64_t step = distance[nearest];
      for (size_t other = 0; other <= count; ++other) {
        if (reached[other]) {
          set_price[holder[other]] += step;
          node_price[other] -= step;
        } else {
          distance[other] -= step;
        }
      }
      node = nearest;
    } while (holder[node] != none);
    for (; node != none; node = previous[node]) holder[node] = holder[previous[node]];
  }

  uint64_t moves = 0;
  for (size_t node = 0; node < count; ++node) {
    moves += size_of(sets[holder[node]]) - sets[holder[node]][node];
  }
  return moves;
}

Approximation approximate(const OriginMatrix& sets) {
  const placement::BipartitionTree tree(placement::first_nodes(sets.front().size()));
  Approximation result;
  for (const std::vector<uint64_t>& set : sets) {
    std::vector<placement::OriginCount> origins;
    for (size_t node = 0; node < set.size(); ++node) {
      if (set[node] == 0) continue;
      origins.push_back({static_cast<NodeId>(node), static_cast<uint32_t>(set[node])});
    }
    result.homes.push_back(tree.vote(origins));
    result.moves += size_of(set) - set[index(result.homes.back())];
  }
  return result;
}

}  // namespace uf::simulate

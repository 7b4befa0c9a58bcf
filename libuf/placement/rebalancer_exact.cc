#include <algorithm>
#include <map>

#include "libuf/placement/exact.h"
#include "libuf/placement/rebalancer.h"

namespace uf::placement {

bool Rebalancer::balance_exactly(SetId incoming_set) {
  constexpr size_t kMaxSets = size_t{1} << 20;  // Each rebalance reads them all.
  const SetTable& sets = layout_.sets();
  if (sets.slots() > kMaxSets) {
    ++failed_searches_;
    return false;
  }

  std::map<std::pair<uint64_t, std::vector<OriginCount>>, std::vector<SetId>> by_type;
  const auto file = [&](SetId set, uint64_t size) {
    const OriginCounts origins = sets.origins(set);
    by_type[{size, {origins.begin(), origins.end()}}].push_back(set);
  };
  for (uint32_t i = 0; i < sets.slots(); ++i) {
    if (layout_.home(SetId{i})) file(SetId{i}, size(SetId{i}));
  }
  file(incoming_set, incoming_.size);
  std::vector<SetType> types;
  types.reserve(by_type.size());
  for (const auto& [type, members] : by_type) {
    types.push_back({type.first, type.second, members.size()});
  }

  if (mean_load() > capacity_) return false;
  const std::vector<NodeId>& nodes = layout_.nodes();
  ExactAssignment assignment = cheapest_assignment(types, nodes, mean_load());
  failed_searches_ += !assignment.is_proved;
  if (assignment.copies.empty()) return false;

  auto vacancies = assignment.copies.begin();
  for (auto& [type, members] : by_type) {
    // Of interchangeable sets, those that are already on a chosen node stay.
    std::erase_if(members, [&](SetId set) {
      const NodeId home = set == incoming_set ? incoming_.node : sets[set].home;
      uint64_t& at_home = (*vacancies)[std::ranges::lower_bound(nodes, home) - nodes.begin()];
      if (at_home == 0) return false;
      --at_home;
      return true;
    });
    size_t next = 0;
    for (const SetId set : members) {
      while ((*vacancies)[next] == 0) ++next;
      --(*vacancies)[next];
      if (set == incoming_set) {
        incoming_.node = nodes[next];
        continue;
      }
      moves_.push_back({set, sets[set].home});
      layout_.unassign(set);
      layout_.assign(set, nodes[next]);
    }
    ++vacancies;
  }
  return true;
}

}  // namespace uf::placement

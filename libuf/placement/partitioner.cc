#include <uf/partitioner.h>

#include <array>

#include "libuf/base/check.h"
#include "libuf/placement/placed_forest.h"

namespace uf {

struct Partitioner::State {
  placement::PlacedForest forest;
  uint32_t bins;

  SetId find(uint32_t unit) {
    if (unit >= forest.items()) fail("there is no unit {}; there are {}", unit, forest.items());
    return forest.find(unit);
  }
};

Partitioner::Partitioner(uint32_t units, uint32_t bins) : Partitioner(units, bins, Options()) {}

Partitioner::Partitioner(uint32_t units, uint32_t bins, const Options& options) {
  const Policy policy = parse_policy(options.policy);
  if (policy == Policy::kMajority) fail("the policy majority ignores capacity; choose another");
  state_ = std::make_unique<State>(
      State{placement::PlacedForest({policy, options.epsilon, units, placement::first_nodes(bins)}),
            bins});
  for (uint64_t unit = 0; unit < units; ++unit) {
    state_->forest.add(static_cast<NodeId>(unit * bins / units));
  }
}

Partitioner::Partitioner(Partitioner&&) noexcept = default;
Partitioner& Partitioner::operator=(Partitioner&&) noexcept = default;
Partitioner::~Partitioner() = default;

std::vector<Partitioner::Move> Partitioner::add(uint32_t first_unit, uint32_t second_unit) {
  const std::array sets = {state_->find(first_unit), state_->find(second_unit)};
  if (sets[0] == sets[1]) return {};
  Placement& placement = state_->forest.placement();
  if (!placement.make_room(sets, 0)) {
    fail(ErrorKind::kCapacity,
         "no room was found for {} + {} in bins of {}; use fewer bins or a larger epsilon",
         value(first_unit), value(second_unit), capacity());
  }
  std::vector<Move> moves;
  for (const SetId set : placement.moved_sets()) {
    moves.push_back({index(set), value(index(set)), bin(index(set))});
  }
  placement.moved_sets().clear();
  state_->forest.unite(sets[0], sets[1]);
  return moves;
}

uint32_t Partitioner::value(uint32_t unit) const { return state_->forest.size(state_->find(unit)); }

uint32_t Partitioner::bin(uint32_t unit) const {
  const std::optional<NodeId> home = state_->forest.placement().home(state_->find(unit));
  UF_CHECK(home);
  return index(*home);
}

uint64_t Partitioner::load(uint32_t bin) const {
  if (bin >= state_->bins) fail("there is no bin {}; there are {}", bin, state_->bins);
  return state_->forest.placement().load(static_cast<NodeId>(bin));
}

uint64_t Partitioner::capacity() const { return state_->forest.placement().capacity(); }
uint64_t Partitioner::moved() const { return state_->forest.placement().progress().moves_planned; }

}  // namespace uf

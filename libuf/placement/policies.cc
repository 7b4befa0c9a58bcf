// Where each policy puts the union of some sets. docs/placement.md has the arguments.

#include <algorithm>
#include <bit>

#include "libuf/placement/engine.h"

namespace uf {
namespace {

bool passes_power_of_two(uint64_t before, uint64_t after) {
  return std::bit_width(before) != std::bit_width(after);
}

}  // namespace

NodeId Placement::Engine::choose(SetId joined, Parts parts) {
  if (is_voting()) return choose_by_recursive_vote(joined, parts);
  if (options_.policy == Policy::kAdaptive) return choose_adaptively(joined, parts);
  return parts.front().home;
}

// Algorithm 4, with a vote at every doubling, as its proofs need, and taken before anything moves.
NodeId Placement::Engine::choose_by_recursive_vote(SetId joined, Parts parts) {
  const Part largest = parts.front();
  const uint64_t size = sets()[joined].size;
  const uint64_t items = std::max(items_, options_.reserve);
  const uint64_t nodes = options_.nodes.size();
  const bool completes = largest.size * nodes < items && size * nodes >= items;
  NodeId node = largest.home;
  if (completes || passes_power_of_two(largest.size, size)) {
    node = tree_.vote(sets().shares(joined), largest.home);
  }
  const bool stays = std::ranges::all_of(parts, [&](Part part) { return part.home == node; });
  if (stays || options_.policy == Policy::kMajority) return node;

  const double spare = options_.epsilon * static_cast<double>(items) / static_cast<double>(nodes);
  track(joined, largest.home, node);
  const bool stops = tree_.is_overloaded(node, spare) || !fits(node, size);
  track(joined, node, largest.home);
  if (!stops) return node;
  progress_.phase = Phase::kRebalancing;
  return choose(joined, parts);
}

NodeId Placement::Engine::choose_adaptively(SetId joined, Parts parts) {
  const placement::SetRecord& set = sets()[joined];
  const bool is_decisive =
      2 * uint64_t{set.lead} > set.size && set.size >= (parts[1].home == set.leader ? 4U : 8U);
  if (is_decisive && passes_power_of_two(parts[0].size, set.size) && fits(set.leader, set.size)) {
    return set.leader;
  }
  return parts[0].home;
}

}  // namespace uf

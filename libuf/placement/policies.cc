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

NodeId Placement::Engine::choose(const Union& pending) {
  if (options_.policy == Policy::kAdaptive) return choose_adaptively(pending);
  if (is_voting()) return choose_by_recursive_vote(pending);
  return pending.parts.front().home;
}

// Algorithm 4, with a vote at every doubling, as its proofs need, and taken before anything moves.
NodeId Placement::Engine::choose_by_recursive_vote(const Union& pending) {
  const SetId joined = pending.joined;
  const Part largest = pending.parts.front();
  const uint64_t size = sets()[joined].size;
  const uint64_t items = std::max(items_, options_.reserve);
  const uint64_t nodes = options_.nodes.size();
  const bool completes = largest.size * nodes < items && size * nodes >= items;
  NodeId node = largest.home;
  if (completes || passes_power_of_two(largest.size, size)) {
    // On a tie Algorithm 2, for two nodes, stays, and Algorithm 4 goes left.
    node = tree_.vote(sets().shares(joined), nodes == 2 ? std::optional(node) : std::nullopt);
  }
  const bool stays =
      std::ranges::all_of(pending.parts, [&](Part part) { return part.home == node; });
  if (stays || options_.policy == Policy::kMajority) return node;

  track(joined, largest.home, node);
  const bool stops = tree_.is_overloaded(node, spare_room()) || !fits(node, size);
  track(joined, node, largest.home);
  if (!stops) return node;
  progress_.phase = Phase::kRebalancing;
  return choose(pending);
}

NodeId Placement::Engine::choose_adaptively(const Union& pending) {
  const Part large = pending.parts[0];
  const Part small = pending.parts[1];
  placement::SetRecord& set = sets()[pending.joined];
  const auto votes = [&](NodeId node) { return sets().count(pending.joined, node); };

  // While sets follow their votes, at most 4 * lower_bound items are away from their origins.
  if (4 * static_cast<double>(pending.lower_bound) >= spare_room()) {
    progress_.phase = Phase::kRebalancing;
  }
  trust_.observe(large.leader == small.leader);
  const bool heeds_origins = is_voting() || trust_.holds();

  // A vote may come at any union, but moves a set only once between two powers of two.
  const auto width = static_cast<uint8_t>(std::bit_width(set.size));
  if (heeds_origins && votes(large.home) < set.lead && set.voted_width != width) {
    const NodeId winner = votes(small.home) == set.lead ? small.home : set.leader;
    if (fits(winner, set.size)) {
      set.voted_width = width;
      return winner;
    }
  }

  // The large set may go to the small one instead if that makes it half as large again.
  const bool may_turn = large.size <= uint64_t{2} * small.size && fits(small.home, set.size);
  if (!may_turn || !fits(large.home, set.size)) return may_turn ? small.home : large.home;
  if (heeds_origins && votes(small.home) < votes(large.home)) return large.home;

  // Evening out the loads is worth a few more moves now, as it puts off a rebalance.
  constexpr double kWorthOfBalance = 0.3;
  const double gap =
      static_cast<double>(layout_.load(large.home)) - static_cast<double>(layout_.load(small.home));
  const double extra_moves = large.size - small.size;
  return extra_moves < kWorthOfBalance * set.size * gap / spare_room() ? small.home : large.home;
}

// epsilon * n / nodes, the paper's augmentation.
double Placement::Engine::spare_room() const {
  return options_.epsilon * static_cast<double>(std::max(items_, options_.reserve)) /
         static_cast<double>(options_.nodes.size());
}

}  // namespace uf

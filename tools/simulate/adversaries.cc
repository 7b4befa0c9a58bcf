#include "tools/simulate/adversaries.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "libuf/base/check.h"

namespace uf::simulate {
namespace {

Simulation start(uint64_t items, const Settings& settings) {
  if (settings.nodes != 2) fail("the adversaries play on two nodes; leave out --nodes");
  if (items < 4 || items > kMaxItems) {
    fail(ErrorKind::kLimit, "an adversary plays with 4 to {} items", kMaxItems);
  }
  std::vector<NodeId> origins(items, NodeId{1});
  std::fill_n(origins.begin(), items / 2, NodeId{0});
  return {settings, origins};
}

// Removes one of `sets`, if possible one that is not on `node`. Once a search has failed, none is
// made again until the policy moves something, or a policy that piles up sets would make the game
// quadratic.
class Picker {
 public:
  Picker(Simulation& game, std::vector<uint32_t> sets) : game_(game), sets_(std::move(sets)) {}

  size_t size() const { return sets_.size(); }

  uint32_t take_away_from(std::optional<NodeId> node) {
    const std::pair state(node, game_.placement().progress().moves_planned);
    for (size_t tried = 0; state != failed_at_; ++tried) {
      if (tried == sets_.size()) failed_at_ = state;
      if (++cursor_ >= sets_.size()) cursor_ = 0;
      if (game_.node_of(sets_[cursor_]) != node) break;
    }
    std::swap(sets_[std::min(cursor_, sets_.size() - 1)], sets_.back());
    return take_any();
  }

  uint32_t take_any() {
    const uint32_t set = sets_.back();
    sets_.pop_back();
    return set;
  }

 private:
  Simulation& game_;
  std::vector<uint32_t> sets_;
  size_t cursor_ = 0;
  std::optional<std::pair<std::optional<NodeId>, uint64_t>> failed_at_;
};

}  // namespace

Result play_epsilon_adversary(uint64_t items, const Settings& settings) {
  Simulation game = start(items - items % 2, settings);
  const auto half = static_cast<uint32_t>(items / 2);
  const uint64_t block = game.placement().capacity() - half + 1;
  if (2 * block > half)
    fail("this adversary needs spare room of under half a node; lower --epsilon");
  const auto join_range = [&](uint64_t first, uint64_t end) {
    for (uint64_t item = first + 1; item < end; ++item) game.unite(first, item);
    return static_cast<uint32_t>(first);
  };

  // The first block also takes what does not divide evenly.
  const uint32_t growing = join_range(0, block + half % block);
  std::vector<uint32_t> firsts;
  for (uint64_t first = block + half % block; first < half; first += block) {
    firsts.push_back(join_range(first, first + block));
  }
  const uint32_t bait = join_range(half, half + block);
  const uint32_t rest = join_range(half + block, uint64_t{2} * half);

  game.unite(growing, bait);
  Picker blocks(game, std::move(firsts));
  while (blocks.size() > 1) game.unite(growing, blocks.take_away_from(game.node_of(growing)));
  game.unite(rest, blocks.take_any());
  return game.result();
}

Result play_doubling_adversary(uint64_t items, const Settings& settings) {
  Simulation game = start(std::bit_floor(items), settings);
  std::vector<uint32_t> sets(std::bit_floor(items));
  std::iota(sets.begin(), sets.end(), 0);
  while (sets.size() > 2) {
    Picker unpaired(game, std::move(sets));
    sets = {};
    while (unpaired.size() > 0) {
      const uint32_t first = unpaired.take_any();
      game.unite(first, unpaired.take_away_from(game.node_of(first)));
      sets.push_back(first);
    }
  }
  return game.result();
}

}  // namespace uf::simulate

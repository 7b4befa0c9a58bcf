#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "libuf/placement/origin_counts.h"

namespace uf {

enum class Policy : uint8_t { kAdaptive, kPaper, kPaperExact, kSmallLargeRebalance, kMajority };
enum class Phase : uint8_t { kVoting, kRebalancing };

// Throws an error that lists the policies.
Policy parse_policy(std::string_view name);
std::string_view name_of(Policy policy);
std::string_view name_of(Phase phase);

inline constexpr uint64_t kMostReserve = uint64_t{1} << 40;

struct PlacementOptions {
  Policy policy = Policy::kAdaptive;
  double epsilon = 0.1;
  uint64_t reserve = 10'000;  // At most kMostReserve.
  std::vector<NodeId> nodes;  // Ascending, not empty, and perhaps with gaps.
};

// ceil((1 + epsilon) * max(items, reserve) / nodes), exact for epsilon to nine decimal places.
uint64_t node_capacity(double epsilon, uint64_t items, uint64_t reserve, size_t nodes);

// A smaller set than this fits on the lightest node, whatever the others are, unless epsilon is so
// small that there could be very many larger ones.
uint64_t large_set_size(double epsilon, uint64_t items, uint64_t reserve, size_t nodes);

// The sums over a node's sets that are *absent*: they lie whole on it, but have no SetId.
struct AbsentLoad {
  uint64_t items = 0;
  uint64_t strays = 0;
  std::vector<placement::OriginCount> origins;  // Of those that came from other nodes.
};

// What a placement carries over a restart, beside its sets.
struct PlacementProgress {
  Phase phase = Phase::kVoting;
  uint64_t moves_planned = 0;
  uint64_t rebalances = 0;
  uint64_t failed_searches = 0;  // Packing searches that ran out of steps.
};

// Decides which node each set belongs on. It knows sets by their sizes and their items' origins,
// and does no I/O. The caller chooses the SetIds, which must be dense.
//
// After every call, the whole sets on each node fit its capacity. A set for which no room is found
// is *spread*: it has no home and adds to no load, and its items fill whatever room is left. That
// always suffices, since the capacities sum to more than the item count.
//
// Small sets may be absent, and then count only as load. Whether a set finds room does not depend
// on them: it may overfill a node for now, which then has to *shed* small sets. See absent_sets.cc.
class Placement {
 public:
  explicit Placement(const PlacementOptions& options, const PlacementProgress& progress = {});
  Placement(Placement&&) noexcept;
  Placement& operator=(Placement&&) noexcept;
  ~Placement();

  // A new item, alone in the new set `set`, is born on `node`, which must have room (has_room).
  void add(SetId set, NodeId node);

  // `count` new items are born into `set`, which may first move to make room. Returns their
  // origin: the set's home, or `fallback` if the set ends up spread.
  NodeId grow(SetId set, uint32_t count, NodeId fallback);

  // `from` joins `into`, which is at least as large, and its id is free again. The caller sees to
  // the items of `from`; `into` is listed in moved_sets() only if its own home changed.
  void merge(SetId into, SetId from);

  // Whether these distinct sets and `newcomers` new items can become one whole set. If so, it
  // moves sets such that merging them and then growing the result (or, with no sets, adding one on
  // the returned node and growing that) spreads nothing. If not, it changes nothing. Of the
  // largest sets, the first counts as the one that the others join.
  std::optional<NodeId> make_room(std::span<const SetId> sets, uint32_t newcomers);

  // An item with this origin is erased. If the set has none such, its leading origin stands in.
  // With its last item, the set's id is free again.
  void remove(SetId set, NodeId origin);

  // Items with these origins, not all of `set`, leave it for the new set `new_set`. That stays on
  // the same node; if `set` is spread it goes to `preferred` or another node with room.
  void split(SetId set, SetId new_set, std::span<const NodeId> origins, NodeId preferred);

  // Loading: restore every set as it is, then call repair once. A set with no home starts spread;
  // repair gathers it if there is room, by preference on `preferred`.
  void restore(SetId set, placement::OriginCounts origins, std::optional<NodeId> home,
               NodeId preferred);
  // For a set that is known to have been spread, and not merely caught in the middle of a move.
  // repair leaves it so unless it is down to half a capacity.
  void restore_spread(SetId set, placement::OriginCounts origins);
  void restore_absent(NodeId node, const AbsentLoad& load);
  // Sheds whatever exceeds the capacity or lies on a node that is not in the options.
  void repair();

  // Call it after repair when a node has been added. It evens out the loads, but stops once the
  // two have moved 1.5 * items / nodes.
  void fill_new_node();

  // Evens out the loads with few moves, and gathers every spread set that fits.
  void rebalance();

  // A whole set becomes absent, and its id is free again.
  void leave_out(SetId set);
  // An absent set gets an id. If its node is being drained, it is given another home at once.
  void bring_in(SetId set, NodeId node, placement::OriginCounts origins);
  // How many items the node still has to shed. It is never more than 0 unless sets were absent.
  uint64_t items_to_shed(NodeId node) const;
  // Gives up to `most_sets` of its sets other homes, and returns how many it found.
  size_t shed(NodeId node, size_t most_sets);
  // All of the node's sets have had their turn, so it sheds no further than its capacity asks.
  void stop_evening_out(NodeId node);

  // Takes effect at once. The nodes must be the same as before.
  void set_options(const PlacementOptions& options);

  // The sets whose home changed, or that were gathered or spread, since the caller last cleared
  // this list. It may repeat a set. The caller clears it after every call that changes anything.
  std::vector<SetId>& moved_sets();

  std::optional<NodeId> home(SetId set) const;  // Nothing if the set is spread.
  bool has_room(NodeId node) const;             // For one more item, under the capacity with it.
  uint64_t load(NodeId node) const;             // Items in the whole sets that belong there.
  void prefetch(SetId set) const;               // Hints that a call about the set is coming.
  uint64_t absent_load(NodeId node) const;
  uint64_t large_set_size() const;
  uint64_t items() const;
  uint64_t capacity() const;
  const std::vector<SetId>& spread_sets() const;
  // How many of the set's items came from each node, leaving out the zeros.
  std::vector<placement::OriginCount> origins(SetId set) const;
  // The sum, over all sets, of the size less the most items from one origin. Constant time.
  uint64_t lower_bound() const;
  const PlacementProgress& progress() const;

 private:
  class Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace uf

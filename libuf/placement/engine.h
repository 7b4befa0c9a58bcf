#pragma once

#include "libuf/placement/bipartition_tree.h"
#include "libuf/placement/layout.h"
#include "libuf/placement/origin_agreement.h"
#include "libuf/placement/placement.h"
#include "libuf/placement/rebalancer.h"

namespace uf {

// The state behind Placement, whose header says what the public calls do. They are in unions.cc,
// the policies in policies.cc, whatever keeps the loads within capacity in capacity.cc, and the
// sets that are not resident in absent_sets.cc.
class Placement::Engine {
 public:
  Engine(const PlacementOptions& options, const PlacementProgress& progress);

  void add(SetId set, NodeId node);
  NodeId grow(SetId set, uint32_t count, NodeId fallback);
  void merge(SetId into, SetId from);
  std::optional<NodeId> make_room(std::span<const SetId> sets, uint32_t newcomers);
  void remove(SetId set, NodeId origin);
  void split(SetId set, SetId new_set, std::span<const NodeId> origins, NodeId preferred);
  void restore(SetId set, placement::OriginCounts origins, std::optional<NodeId> home,
               std::optional<NodeId> preferred);
  void repair();
  void fill_new_node() { even_out(evening_budget_); }
  void rebalance();
  void set_options(const PlacementOptions& options);

  void restore_absent(NodeId node, const AbsentLoad& load);
  void leave_out(SetId set);
  void bring_in(SetId set, NodeId node, placement::OriginCounts origins);
  uint64_t items_to_shed(NodeId node) const;
  size_t shed(NodeId node, size_t most_sets);

 private:
  friend class Placement;

  // One of the sets that a union joins, as it was before.
  struct MergingSet {
    uint32_t size;
    NodeId home;
    NodeId leading_origin;
  };
  struct Union {
    std::span<const MergingSet> merging;  // Two or more, unassigned. The largest is first.
    SetId joined;                         // Has the origins of them all.
    uint64_t lower_bound;                 // The store's, once this union is made.
    uint64_t room;  // What it needs on its node, for items about to be born into it too.
  };

  // What make_room has promised: until these calls have come, nothing else takes the room.
  struct Reservation {
    NodeId node{};
    size_t merges = 0;
    uint32_t births = 0;
  };

  enum class Goal : uint8_t {
    kCapacity,
    kRebalanceTarget,
    kEvenLoad
  };  // What a node sheds down to.

  placement::SetTable& sets() { return layout_.sets(); }
  bool is_voting() const { return progress_.phase == Phase::kVoting; }
  bool fits(NodeId node, uint64_t size) const {
    return layout_.full_load(node) + size <= enforced_capacity_;
  }
  bool fits_after_shedding(NodeId node, uint64_t size) const {
    return layout_.load(node) + size <= enforced_capacity_;
  }
  bool has_absent_sets() const { return layout_.total_absent_load() > 0; }
  uint64_t strays() const { return layout_.sets().strays() + absent_strays_; }
  uint64_t capacity_of(NodeId node) const {
    return layout_.is_active_node(node) ? enforced_capacity_ : 0;
  }
  uint64_t large_set_size() const;
  uint64_t even_load() const;
  uint64_t shedding_goal(NodeId node) const;
  uint64_t capacity_with(uint64_t items) const;
  uint64_t rebalance_target() const;
  double spare_room() const;
  void set_items(uint64_t items);
  void count_births(uint32_t count);
  // While voting, tells tree_ that the set changes its home.
  void update_tree_counts(SetId set, std::optional<NodeId> from, std::optional<NodeId> to);
  MergingSet before_merge(SetId set) const;
  void merge_spread(SetId into, SetId from);

  // The node that the policy gives a union, with room made there. Nothing if it fits on none.
  std::optional<NodeId> place(const Union& pending);
  std::optional<NodeId> place_scratch(std::span<const SetId> joining, uint64_t room);
  std::optional<NodeId> small_large_rebalance(const Union& pending);
  bool triggers_stopping_criterion(const Union& pending, NodeId node);
  NodeId choose_adaptively(const Union& pending);

  // A node with room for the unassigned `set` at this size: `preferred`, unless only a repacking
  // helps.
  std::optional<NodeId> find_room(SetId set, uint64_t size, NodeId preferred);
  bool run(placement::Rebalancer& rebalancer, uint64_t first_limit);
  void record(const placement::Rebalancer& rebalancer, bool done);
  void record_move(SetId set, std::optional<NodeId> from);
  void shed_excess(uint64_t first_limit);
  void even_out(uint64_t budget);

  void spread(SetId set);
  void mark_spread(SetId set);
  void reassign(SetId set, NodeId node);
  bool give_another_home(SetId set);
  bool gather(SetId set, NodeId preferred);
  void gather_up_to(uint64_t largest);
  void gather_if_due();

  PlacementOptions options_;
  PlacementProgress progress_;
  placement::Layout layout_;
  placement::BipartitionTree tree_;  // Its counts are kept only while voting.
  placement::OriginAgreement agreement_;
  uint64_t items_ = 0;
  uint64_t capacity_ = 0;
  uint64_t next_capacity_ = 0;      // With one more item.
  uint64_t enforced_capacity_ = 0;  // The capacity, if the policy heeds it.
  uint64_t absent_strays_ = 0;
  std::array<Goal, kMaxNodes> shedding_goals_{};
  std::vector<SetId> moved_sets_;
  Reservation reservation_;
  std::vector<MergingSet> merging_;  // This and the next spare make_room its allocations.
  std::vector<std::optional<NodeId>> old_homes_;

  std::vector<SetId> spread_;
  uint64_t smallest_spread_ = UINT32_MAX;  // No spread set is smaller.
  uint64_t changes_until_gather_ = 0;      // Births and deletions to let pass after a failure.
  std::vector<std::pair<SetId, NodeId>> awaiting_home_;  // Restored, with their preferred nodes.
  uint64_t evening_budget_ = UINT64_MAX;                 // Moves that fill_new_node may make.
};

}  // namespace uf

#pragma once

#include "router/mover/chunk_mover.h"
#include "router/mover/fetcher.h"

namespace uf {

// Brings the nodes in line with the catalog, a small step at a time: each item onto its set's
// home, and each record up to date. It looks only at where an item is and where it belongs now, so
// however often the policy changed its mind meanwhile, the item moves once at most.
//
// A *sweep* deals with all the work that there was when it began. If that concerns more absent
// items than one sweep may load, it is left unfinished, and the next follows at once.
class Mover {
 public:
  Mover(NodeNetwork& network, const Config& config, Catalog& catalog, Placement& placement,
        const NodeLoads& loads, OpenEntry& entry, GroupCommit& commits, Cache& cache);

  // True if it could go on at once. With `hurry` it does not let work pile up first. With
  // `spares_clients` it moves only a few items at once.
  bool step(bool hurry, bool spares_clients);

  bool idle() const { return stage_ == Stage::kResting && !has_work(); }
  // Only then can it change the catalog between its steps.
  bool awaits_nodes() const { return chunks_under_way() > 0 || fetcher_.is_waiting(); }
  size_t chunks_under_way() const {
    return std::ranges::count_if(chunk_movers_, &ChunkMover::busy);
  }
  uint64_t sweeps_begun() const { return sweeps_begun_; }
  uint64_t cycles_turned() const { return queues_.cycles_turned(); }
  uint64_t last_finished_sweep() const { return last_finished_sweep_; }
  // Up to this position, every merged item's record has its set's tag.
  Position retagged(Position latest) const { return idle() ? latest : retagged_; }
  uint64_t pending_items() const;  // An estimate, which counts rewrites too.

 private:
  // A sweep's stages, in order.
  enum class Stage {
    kResting,
    kAbsorbing,   // Marks the items of the large merges that wait in the forest.
    kWalking,     // Marks the items of the sets whose home has changed.
    kFetching,    // Loads and marks some of the absent items that have to move or change.
    kExamining,   // Queues each marked item to move, or updates its record.
    kMoving,      // Makes the queued moves.
    kMakingRoom,  // Queues items of spread sets to leave the nodes that would still be too full.
    kFinishing,   // Makes those moves too.
  };

  bool has_work() const;
  int64_t excess(NodeId node) const;
  void begin_sweep();
  void absorb();
  void walk();
  void examine(ItemId item);
  void make_room();
  bool move(Time now, size_t most_items);
  void end_sweep(Time now);

  Environment& environment_;
  const Tuning& tuning_;
  const Config& config_;
  Catalog& catalog_;
  Placement& placement_;
  const NodeLoads& loads_;
  const OpenEntry& entry_;
  GroupCommit& commits_;
  const Cache& cache_;
  MoveQueues queues_;
  // Two, so that the nodes read one chunk while the journal writes the one before.
  std::array<ChunkMover, 2> chunk_movers_;
  Fetcher fetcher_;

  Stage stage_ = Stage::kResting;
  uint64_t sweeps_begun_ = 0;
  uint64_t last_finished_sweep_ = 0;
  Position sweep_position_ = 0;
  Position retagged_ = 0;
  uint64_t moves_before_sweep_ = 0;
  Time last_rest_{};  // When there was last no work, or a sweep ended.
  Time not_before_{};

  size_t subsets_left_ = 0;
  std::vector<SetId> sets_to_walk_;
  Birth walk_cursor_ = 0;
  size_t marks_cursor_ = 0;
  uint32_t filler_cursor_ = 0;
  uint32_t filler_ids_left_ = 0;
  bool made_enough_room_ = false;
  bool goes_on_at_once_ = false;
  std::vector<ItemId> items_;

  double move_allowance_ = 0;
  Time allowance_time_{};
};

}  // namespace uf

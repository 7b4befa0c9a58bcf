#pragma once

#include "router/mover/carrier.h"

namespace uf {

// Brings the nodes in line with the catalog, a small step at a time: each item onto its set's
// home, and each record up to date. It looks only at where an item is and where it belongs now, so
// however often the policy changed its mind meanwhile, the item moves once at most.
//
// A *sweep* deals with all the work that there was when it began.
class Mover {
 public:
  Mover(Environment& environment, const Tuning& tuning, const Config& config, Catalog& catalog,
        Ledger& ledger);

  // True if it could go on at once. With `hurry` it does not let work pile up first.
  bool step(bool hurry);

  bool idle() const { return stage_ == Stage::kResting && !has_work(); }
  uint64_t sweeps_begun() const { return sweeps_begun_; }
  uint64_t cycles_turned() const { return lanes_.cycles_turned(); }
  uint64_t last_finished_sweep() const { return last_finished_sweep_; }
  // Up to this position, every merged item's record has its set's tag.
  Position swept(Position latest) const { return idle() ? latest : swept_; }
  uint64_t pending_items() const;  // An estimate, which counts rewrites too.

 private:
  enum class Stage { kResting, kAbsorbing, kWalking, kExamining, kMoving, kEvicting, kFinishing };

  bool has_work() const;
  int64_t excess(NodeId node) const;
  void begin_sweep();
  void absorb();
  void walk();
  void examine(ItemId item);
  void evict();
  bool move(Time now);
  void end_sweep(Time now);

  Environment& environment_;
  const Tuning& tuning_;
  const Config& config_;
  Catalog& catalog_;
  Ledger& ledger_;
  Lanes lanes_;
  Carrier carrier_;

  Stage stage_ = Stage::kResting;
  uint64_t sweeps_begun_ = 0;
  uint64_t last_finished_sweep_ = 0;
  Position sweep_position_ = 0;
  Position swept_ = 0;
  uint64_t moves_before_sweep_ = 0;
  Time last_rest_{};  // When there was last no work, or a sweep ended.
  Time not_before_{};

  size_t parts_left_ = 0;
  std::vector<SetId> sets_to_walk_;
  Birth walk_cursor_ = 0;
  size_t marks_cursor_ = 0;
  uint32_t filler_cursor_ = 0;
  uint32_t filler_ids_left_ = 0;
  bool evicted_enough_ = false;
  std::vector<ItemId> items_;

  double move_allowance_ = 0;
  Time allowance_time_{};
};

}  // namespace uf

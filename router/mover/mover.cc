#include "router/mover/mover.h"

namespace uf {

Mover::Mover(Environment& environment, const Tuning& tuning, const Config& config, Catalog& catalog,
             Ledger& ledger)
    : environment_(environment),
      tuning_(tuning),
      config_(config),
      catalog_(catalog),
      ledger_(ledger),
      lanes_(catalog),
      carrier_(catalog, ledger, lanes_) {}

int64_t Mover::excess(NodeId node) const {
  return lanes_.final_load(node) - static_cast<int64_t>(catalog_.loads.capacity(node));
}

bool Mover::has_work() const {
  return catalog_.marks.count() > 0 || !catalog_.rehomed.empty() ||
         catalog_.forest.waiting_subsets() > 0 ||
         std::ranges::any_of(config_.nodes,
                             [&](const NodeConfig& node) { return excess(node.id) > 0; });
}

uint64_t Mover::pending_items() const {
  if (idle()) return 0;
  uint64_t misplaced = 0;
  for (const NodeId node : catalog_.loads.active()) {
    misplaced += catalog_.placement.load(node) -
                 std::min(catalog_.placement.load(node), catalog_.loads.count(node));
  }
  return std::max<uint64_t>(
      {1, misplaced, catalog_.marks.count() + lanes_.size() + carrier_.size()});
}

bool Mover::step(bool hurry) {
  const Time now = environment_.now();
  if (carrier_.busy()) return false;
  if (carrier_.take_failure()) not_before_ = now + tuning_.sweep_delay / 4;
  // Clients come first, also for the journal's last room while a node is down.
  if (now < not_before_ || ledger_.congested() ||
      ledger_.backlog_bytes() > tuning_.backlog_bytes * 3 / 4)
    return false;
  switch (stage_) {
    case Stage::kResting:
      if (!has_work()) last_rest_ = now;
      if (!has_work() || (!hurry && now - last_rest_ < tuning_.sweep_delay)) return false;
      begin_sweep();
      break;
    case Stage::kAbsorbing:
      absorb();
      break;
    case Stage::kWalking:
      walk();
      break;
    case Stage::kExamining:
      if (ledger_.reshelving_lags()) return false;
      if (!catalog_.marks.take(marks_cursor_, tuning_.step_items,
                               [&](ItemId item) { examine(item); })) {
        stage_ = Stage::kMoving;
      }
      if (lanes_.size() >= tuning_.step_items) move(now);
      break;
    case Stage::kEvicting:
      evict();
      break;
    case Stage::kMoving:
    case Stage::kFinishing:
      if (move(now)) break;
      if (move_allowance_ < 1 && lanes_.size() > 0) return false;
      if (stage_ == Stage::kFinishing) {
        end_sweep(now);
      } else {
        stage_ = Stage::kEvicting;
        filler_ids_left_ = catalog_.keys.id_limit();
      }
      break;
  }
  return true;
}

void Mover::begin_sweep() {
  ++sweeps_begun_;
  sweep_position_ = ledger_.seal();
  moves_before_sweep_ = catalog_.counters.moves;
  parts_left_ = catalog_.forest.waiting_subsets();
  sets_to_walk_ = std::exchange(catalog_.rehomed, {});
  std::ranges::sort(sets_to_walk_);
  sets_to_walk_.erase(std::unique(sets_to_walk_.begin(), sets_to_walk_.end()), sets_to_walk_.end());
  marks_cursor_ = 0;
  stage_ = Stage::kAbsorbing;
}

void Mover::absorb() {
  items_.clear();
  for (size_t turns = 0; parts_left_ > 0 && items_.size() + turns < tuning_.step_items; ++turns) {
    parts_left_ -= catalog_.forest.absorb(tuning_.step_items - items_.size(), items_);
  }
  for (const ItemId item : items_) catalog_.outdate(item);
  if (parts_left_ == 0) stage_ = Stage::kWalking;
}

// A set that has been merged away meanwhile is passed over: the merge marks its items.
void Mover::walk() {
  for (size_t work = 0; work < tuning_.step_items && !sets_to_walk_.empty();
       work += items_.size() + 1) {
    const SetId set = sets_to_walk_.back();
    items_.clear();
    if (catalog_.forest.is_set(set) && catalog_.placement.home(set)) {
      catalog_.page_of_members(set, walk_cursor_, tuning_.step_items, items_);
    }
    for (const ItemId item : items_) catalog_.marks.mark(item);
    const bool has_more = items_.size() == tuning_.step_items;
    walk_cursor_ = has_more ? catalog_.forest.birth(items_.back()) + 1 : 0;
    if (!has_more) sets_to_walk_.pop_back();
  }
  if (sets_to_walk_.empty()) stage_ = Stage::kExamining;
}

void Mover::examine(ItemId item) {
  if (!catalog_.forest.contains(item)) return;
  const ItemInfo info = catalog_.info(item);
  const std::optional<NodeId> home = catalog_.placement.home(catalog_.forest.find(item));
  if (home && *home != info.location) {
    lanes_.add(item, *home, /*filler=*/false);
  } else if (info.outdated) {
    catalog_.refresh(item);
  }
}

// The whole sets that belong on a node fit there, so a node that would still be too full holds
// items of spread sets. Those go wherever most room will be left.
void Mover::evict() {
  constexpr size_t kIdsPerItem = 16;  // Passing over an id costs about this much less than a move.
  const auto is_too_full = [&](const NodeConfig& node) { return excess(node.id) > 0; };
  evicted_enough_ = std::ranges::none_of(config_.nodes, is_too_full);
  if (evicted_enough_ || filler_ids_left_ == 0 || catalog_.placement.spread_sets().empty()) {
    stage_ = Stage::kFinishing;
    return;
  }
  for (size_t work = 0; work < tuning_.step_items * kIdsPerItem && filler_ids_left_ > 0;
       ++work, --filler_ids_left_) {
    filler_cursor_ = (filler_cursor_ + 1) % catalog_.keys.id_limit();
    const ItemId item{filler_cursor_};
    if (!catalog_.forest.contains(item) || excess(catalog_.info(item).location) <= 0 ||
        catalog_.placement.home(catalog_.forest.find(item))) {
      continue;
    }
    const NodeId roomiest =
        std::ranges::min(catalog_.loads.active(), {}, [&](NodeId node) { return excess(node); });
    if (excess(roomiest) < 0) lanes_.add(item, roomiest, /*filler=*/true);
    work += kIdsPerItem;
  }
}

// True if the lanes advanced.
bool Mover::move(Time now) {
  const auto rate = static_cast<double>(config_.settings.move_rate);
  const auto most = static_cast<double>(tuning_.step_items);
  const std::chrono::duration<double> elapsed = now - std::exchange(allowance_time_, now);
  move_allowance_ =
      rate == 0 ? most : std::min(move_allowance_ + rate * elapsed.count(), 1 + rate / 10);
  if (move_allowance_ < 1) return false;
  const size_t waiting = lanes_.size();
  std::vector<Move> chunk =
      lanes_.next_chunk({static_cast<int64_t>(std::min(move_allowance_, most)),
                         static_cast<int64_t>(tuning_.chunk_bytes)});
  if (rate != 0) move_allowance_ -= static_cast<double>(chunk.size());
  if (!chunk.empty()) carrier_.carry(std::move(chunk));
  return lanes_.size() < waiting;
}

// Moves are left over if a node is down, or if later writes took their room. The next sweep
// takes them up together with the work that came since.
void Mover::end_sweep(Time now) {
  if (lanes_.size() == 0 && evicted_enough_) {
    last_finished_sweep_ = sweeps_begun_;
    swept_ = sweep_position_;
  } else if (catalog_.counters.moves == moves_before_sweep_) {
    not_before_ = now + tuning_.sweep_delay / 10;
  }
  lanes_.give_up();
  last_rest_ = now;
  stage_ = Stage::kResting;
}

}  // namespace uf

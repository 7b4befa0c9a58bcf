#include "router/mover/mover.h"

#include "libuf/base/distinct.h"

namespace uf {

Mover::Mover(NodeNetwork& network, const Config& config, Catalog& catalog, Placement& placement,
             const NodeLoads& loads, OpenEntry& entry, GroupCommit& commits, Cache& cache)
    : environment_(network.environment),
      tuning_(network.tuning),
      config_(config),
      catalog_(catalog),
      placement_(placement),
      loads_(loads),
      entry_(entry),
      commits_(commits),
      cache_(cache),
      queues_(catalog, placement, loads),
      chunk_movers_{ChunkMover(network.tuning, catalog, entry, commits, queues_),
                    ChunkMover(network.tuning, catalog, entry, commits, queues_)},
      fetcher_(network.tuning, config, catalog, placement, loads, cache) {}

int64_t Mover::excess(NodeId node) const {
  return queues_.final_load(node) - static_cast<int64_t>(loads_.capacity(node));
}

bool Mover::has_work() const {
  return catalog_.marked_count() > 0 || !placement_.moved_sets().empty() ||
         catalog_.forest().waiting_subsets() > 0 || fetcher_.has_work() ||
         std::ranges::any_of(config_.nodes,
                             [&](const NodeConfig& node) { return excess(node.id) > 0; });
}

uint64_t Mover::pending_items() const {
  if (idle()) return 0;
  uint64_t misplaced = 0;
  uint64_t to_shed = 0;
  for (const NodeConfig& node : config_.nodes) to_shed += placement_.items_to_shed(node.id);
  for (const NodeId node : loads_.active()) {
    misplaced += placement_.load(node) - std::min(placement_.load(node), loads_.count(node));
  }
  uint64_t waiting = catalog_.marked_count() + queues_.size();
  for (const ChunkMover& chunk_mover : chunk_movers_) waiting += chunk_mover.size();
  return std::max<uint64_t>({1, misplaced + to_shed, waiting});
}

bool Mover::step(bool hurry, bool spares_clients) {
  const Time now = environment_.now();
  // A chunk that needs a read waits for a sync and for a node, however small it is.
  const size_t chunk_items = spares_clients ? tuning_.step_items : tuning_.chunk_items;
  if (chunks_under_way() >= (spares_clients ? 1 : chunk_movers_.size())) return false;
  for (ChunkMover& chunk_mover : chunk_movers_) {
    if (chunk_mover.take_failure()) not_before_ = now + tuning_.sweep_delay / 4;
  }
  // Clients come first, also for the journal's last room while a node is down.
  if (now < not_before_ || commits_.congested() ||
      commits_.backlog_bytes() > tuning_.backlog_bytes * 3 / 4)
    return false;
  switch (stage_) {
    case Stage::kResting:
      if (!has_work()) last_rest_ = now;
      if (!has_work() || (!hurry && !goes_on_at_once_ && now - last_rest_ < tuning_.sweep_delay))
        return false;
      begin_sweep();
      break;
    case Stage::kAbsorbing:
      absorb();
      break;
    case Stage::kWalking:
      walk();
      break;
    case Stage::kFetching:
      if (fetcher_.is_waiting()) return false;
      stage_ = Stage::kExamining;
      break;
    case Stage::kExamining:
      if (commits_.lag_bytes() > tuning_.request_bytes)
        return false;  // Reads would queue behind more.
      if (!catalog_.take_marked(marks_cursor_, tuning_.step_items,
                                [&](ItemId item) { examine(item); })) {
        stage_ = Stage::kMoving;
      }
      if (queues_.size() >= chunk_items) move(now, chunk_items);
      break;
    case Stage::kMakingRoom:
      make_room();
      break;
    case Stage::kMoving:
    case Stage::kFinishing:
      if (move(now, chunk_items)) break;
      if (chunks_under_way() > 0 || (move_allowance_ < 1 && queues_.size() > 0)) return false;
      if (stage_ == Stage::kFinishing) {
        end_sweep(now);
      } else {
        stage_ = Stage::kMakingRoom;
        filler_ids_left_ = catalog_.keys().id_limit();
      }
      break;
  }
  return true;
}

void Mover::begin_sweep() {
  ++sweeps_begun_;
  sweep_position_ = commits_.seal();
  moves_before_sweep_ = entry_.counters().moves;
  subsets_left_ = catalog_.forest().waiting_subsets();
  sets_to_walk_ = std::exchange(placement_.moved_sets(), {});
  keep_distinct(sets_to_walk_);
  marks_cursor_ = 0;
  stage_ = Stage::kAbsorbing;
}

void Mover::absorb() {
  for (size_t turns = 0, done = 0; subsets_left_ > 0 && done + turns < tuning_.step_items;
       ++turns) {
    subsets_left_ -= catalog_.absorb(tuning_.step_items - done, done);
  }
  if (subsets_left_ == 0) stage_ = Stage::kWalking;
}

// A set that has been merged away meanwhile is passed over: the merge marks its items.
void Mover::walk() {
  for (size_t work = 0; work < tuning_.step_items && !sets_to_walk_.empty();
       work += items_.size() + 1) {
    const SetId set = sets_to_walk_.back();
    items_.clear();
    if (catalog_.forest().is_set(set) && placement_.home(set)) {
      fetcher_.note_new_home(set);
      catalog_.page_of_members(set, walk_cursor_, tuning_.step_items, items_);
    }
    for (const ItemId item : items_) catalog_.mark(item);
    const bool has_more = items_.size() == tuning_.step_items;
    walk_cursor_ = has_more ? catalog_.forest().birth(items_.back()) + 1 : 0;
    if (!has_more) sets_to_walk_.pop_back();
  }
  if (!sets_to_walk_.empty()) return;
  fetcher_.begin();
  stage_ = Stage::kFetching;
}

void Mover::examine(ItemId item) {
  if (!catalog_.forest().contains(item)) return;
  const ItemInfo info = catalog_.info(item);
  const std::optional<NodeId> home = placement_.home(catalog_.set_of(item));
  if (home && *home != info.location) {
    queues_.add(item, *home, /*filler=*/false);
  } else {
    catalog_.refresh(item);
  }
}

// The whole sets that belong on a node fit there, so a node that would still be too full holds
// items of spread sets. Those go wherever most room will be left.
void Mover::make_room() {
  constexpr size_t kIdsPerItem = 16;  // Passing over an id costs about this much less than a move.
  const auto is_too_full = [&](const NodeConfig& node) { return excess(node.id) > 0; };
  made_enough_room_ = std::ranges::none_of(config_.nodes, is_too_full);
  if (made_enough_room_ || filler_ids_left_ == 0 || placement_.spread_sets().empty()) {
    for (const NodeConfig& node : config_.nodes) fetcher_.want_filler(node.id, excess(node.id));
    stage_ = Stage::kFinishing;
    return;
  }
  for (size_t work = 0; work < tuning_.step_items * kIdsPerItem && filler_ids_left_ > 0;
       ++work, --filler_ids_left_) {
    filler_cursor_ = (filler_cursor_ + 1) % catalog_.keys().id_limit();
    const ItemId item{filler_cursor_};
    if (!catalog_.forest().contains(item) || excess(catalog_.info(item).location) <= 0 ||
        placement_.home(catalog_.set_of(item))) {
      continue;
    }
    const NodeId roomiest =
        std::ranges::min(loads_.active(), {}, [&](NodeId node) { return excess(node); });
    if (excess(roomiest) < 0) queues_.add(item, roomiest, /*filler=*/true);
    work += kIdsPerItem;
  }
}

// True if the queues advanced.
bool Mover::move(Time now, size_t most_items) {
  // Items that wait to move cannot be evicted, and clients must not be held to the move rate.
  const auto rate = cache_.is_full() ? 0 : static_cast<double>(config_.settings.move_rate);
  const auto most = static_cast<double>(most_items);
  const std::chrono::duration<double> elapsed = now - std::exchange(allowance_time_, now);
  move_allowance_ =
      rate == 0 ? most : std::min(move_allowance_ + rate * elapsed.count(), 1 + rate / 10);
  if (move_allowance_ < 1) return false;
  const size_t waiting = queues_.size();
  std::vector<Move> chunk =
      queues_.next_chunk({static_cast<int64_t>(std::min(move_allowance_, most)),
                          static_cast<int64_t>(tuning_.chunk_bytes)});
  if (rate != 0) move_allowance_ -= static_cast<double>(chunk.size());
  if (!chunk.empty())
    std::ranges::find_if_not(chunk_movers_, &ChunkMover::busy)->carry(std::move(chunk));
  return queues_.size() < waiting;
}

// Moves are left over if a node is down, or if later writes took their room. The next sweep
// takes them up together with the work that came since.
void Mover::end_sweep(Time now) {
  const bool has_moved = entry_.counters().moves != moves_before_sweep_;
  goes_on_at_once_ = !fetcher_.fetched_all() && (has_moved || fetcher_.got_further());
  fetcher_.end();
  if (queues_.size() == 0 && fetcher_.fetched_old_tags()) retagged_ = sweep_position_;
  if (queues_.size() == 0 && made_enough_room_ && fetcher_.fetched_all()) {
    last_finished_sweep_ = sweeps_begun_;
  } else if (!has_moved && !goes_on_at_once_) {
    not_before_ = now + tuning_.sweep_delay / 10;
  }
  queues_.give_up();
  last_rest_ = now;
  stage_ = Stage::kResting;
}

}  // namespace uf

#include "router/mover/chunk_mover.h"

#include "libuf/base/log.h"
#include "libuf/wire/edges.h"

namespace uf {

ChunkMover::ChunkMover(const Tuning& tuning, Catalog& catalog, OpenEntry& entry,
                       GroupCommit& commits, MoveQueues& queues)
    : tuning_(tuning), catalog_(catalog), entry_(entry), commits_(commits), queues_(queues) {
  // A write during the read takes the place of what is read, so even a hot key gets moved.
  catalog_.on_value_written.emplace_back([this](ItemId item, std::string_view value) {
    const Birth birth = catalog_.forest().birth(item);
    if (carries(birth)) values_[birth] = value;
  });
  catalog_.on_edges_written.emplace_back([this](const Effect& effect) { note_edges(effect); });
}

bool ChunkMover::carries(Birth birth) const {
  return std::ranges::binary_search(chunk_, birth, {}, &Move::birth);
}

void ChunkMover::note_edges(const Effect& effect) {
  if (!carries(effect.item.birth)) return;
  Edges& edges = edges_[effect.item.birth];
  if (effect.kind == Effect::Kind::kSetEdges) edges = {.is_known = true};
  edges.list = with_edges(edges.list, effect.edges);
}

void ChunkMover::carry(std::vector<Move> chunk) {
  chunk_ = std::move(chunk);
  std::map<NodeId, std::pair<Step, size_t>> reads;
  for (const Move& move : chunk_) {
    if (const SizeClass size_class = catalog_.info(move.item).size_class) {
      reads[move.from].first.items.push_back(catalog_.place_of_value(move.item));
      reads[move.from].second += most_bytes_in(size_class);
    }
  }
  const bool has_edges = entry_.counters().edges.exist();
  if (reads.empty() && !has_edges) return finish();
  std::ranges::sort(chunk_, {}, &Move::birth);
  reads_under_way_ = reads.size();
  for (const auto& [node, read] : reads) {
    commits_.read(node, read.first, read.second,
                  [this, items = read.first.items](Answer& answer) { receive(items, answer); });
  }
  if (has_edges) read_edges();
}

void ChunkMover::read_edges() {
  std::vector<ItemId> items;
  for (const Move& move : chunk_) items.push_back(move.item);
  ++reads_under_way_;
  edge_read_.emplace(catalog_, commits_, items, tuning_.chunk_bytes, tuning_.read_patience,
                     [this] { receive_edges(); });
  if (!edge_read_->batch().is_waiting()) receive_edges();
}

void ChunkMover::receive_edges() {
  const LookupBatch& batch = edge_read_->batch();
  node_failed_ |= !batch.failure().empty() && !batch.met_damage();
  edge_read_->visit([&](Birth birth, std::string_view list) {
    Edges& edges = edges_[birth];
    if (std::exchange(edges.is_known, true)) return;
    edges.list = edges.list.empty() ? std::string(list) : with_edges(list, edges.list);
  });
  if (--reads_under_way_ == 0) finish();
}

// A node stops short when its answer is long, or at damage. If it sent nothing, its first list is
// the damaged one.
void ChunkMover::leave_out_those_without_edges() {
  std::set<NodeId> passed;
  std::erase_if(chunk_, [&](const Move& move) {
    const bool is_first = passed.insert(move.from).second;
    if (edges_[move.birth].is_known) return false;
    const bool is_damaged = is_first && edge_read_->batch().met_damage();
    is_damaged ? postpone(move) : queues_.put_back(move);
    return true;
  });
}

void ChunkMover::receive(const std::vector<WantedValue>& items, Answer& answer) {
  node_failed_ |= !answer.error.empty() && !answer.undamaged;
  Values& values = answer.undamaged ? *answer.undamaged : answer.values;
  for (size_t i = 0; i < values.size(); ++i) {
    if (values[i]) values_.try_emplace(items[i].birth, std::move(*values[i]));
  }
  if (--reads_under_way_ == 0) finish();
}

// An item whose value is lost or damaged stays where it is, and must not hold up the others.
void ChunkMover::postpone_unreadable() {
  std::erase_if(chunk_, [&](const Move& move) {
    if (catalog_.info(move.item).size_class == 0 || values_.contains(move.birth)) return false;
    postpone(move);
    return true;
  });
}

void ChunkMover::postpone(const Move& move) {
  if (!std::exchange(logged_unreadable_, true))
    log::error(
        "some items cannot move, since node {} cannot read their values or edges; run ufctl verify",
        index(move.from));
  queues_.postpone(move);
  failed_ = true;
}

void ChunkMover::finish() {
  const size_t planned = chunk_.size();
  if (edge_read_) leave_out_those_without_edges();
  const bool was_cut_short = chunk_.size() < planned;
  queues_.keep_feasible(chunk_);
  // Those left out were to make room for the rest, so the same chunk would fail again.
  if (was_cut_short && chunk_.empty()) queues_.make_next_chunk_least();
  if (std::exchange(node_failed_, false)) {
    failed_ = true;
    for (const Move& move : std::exchange(chunk_, {})) queues_.put_back(move);
  }
  postpone_unreadable();
  if (failed_) queues_.keep_feasible(chunk_);  // Those that stay were to make room for others.
  for (const Move& move : chunk_) {
    const bool has_value = catalog_.info(move.item).size_class != 0;
    const auto edges = edges_.find(move.birth);
    catalog_.move(move.item, move.to, has_value ? values_.at(move.birth) : std::string_view(),
                  edges != edges_.end() ? edges->second.list : std::string_view());
    if (move.filler) entry_.count_filler_move();
  }
  chunk_.clear();
  values_.clear();
  edge_read_.reset();
  edges_.clear();
}

}  // namespace uf

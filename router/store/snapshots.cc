#include "router/store/snapshots.h"

namespace uf {
namespace {

constexpr size_t kMaxOpen = 8;

// A handover may have left a node with copies of buckets that are not its own.
std::string without_foreign_buckets(std::string_view effects, NodeId node,
                                    const std::vector<NodeId>& owners) {
  std::string kept;
  Effect effect;
  for (EffectReader reader(effects); reader.next(effect);) {
    if (effect.kind != Effect::Kind::kIndexSet || owners[index_bucket_of(effect.item.key)] == node)
      put_effect(kept, effect);
  }
  return kept;
}

}  // namespace

std::unique_ptr<Pin> Snapshots::pin(const std::vector<NodeId>& nodes, Pinned done) {
  auto pin = cluster_.make_pin();
  auto left = std::make_shared<size_t>(nodes.size());
  const auto on_answer = [left, done = std::move(done)](Answer& answer) {
    if (*left == 0) return;
    *left = answer.error.empty() ? *left - 1 : 0;
    if (*left == 0) done(answer.error);
  };
  for (const NodeId node : nodes) commits_.read(node, {.pin = pin->id()}, 0, on_answer);
  return pin;
}

uint64_t Snapshots::open(Pinned done) {
  // One that a dead client left behind must not block later backups.
  if (open_.size() == kMaxOpen) {
    open_.erase(
        std::ranges::min_element(open_, {}, [](auto& one) { return one.second.last_used; }));
  }
  const uint64_t id = network_.environment.random() >> 12;
  open_[id] = {pin(config_.node_ids(), std::move(done)), config_.index_owners,
               network_.environment.now()};
  return id;
}

void Snapshots::read(uint64_t id, NodeId node, std::string cursor, bool only_index,
                     NodeQueue::ScanDone done) {
  const auto found = open_.find(id);
  if (found == open_.end()) {
    fail(ErrorKind::kUnavailable,
         "the snapshot has expired or the router has restarted; start again");
  }
  Open& snapshot = found->second;
  snapshot.last_used = network_.environment.now();
  const uint16_t contents =
      only_index ? kScanIndex : kScanLinks | kScanItems | kScanIndex | kScanWithValues;
  cluster_.scan(node, {snapshot.pin->id(), contents, std::move(cursor)},
                [node, owners = snapshot.index_owners, done = std::move(done)](NodeResponse& page) {
                  try {
                    page.effects = without_foreign_buckets(page.effects, node, owners);
                  } catch (const Error& error) {
                    page = {NodeResponse::Refusal::kFailed, std::string(error.message())};
                  }
                  done(page);
                });
}

void Snapshots::close_unused_for(Time span) {
  std::erase_if(open_, [&](const auto& one) { return unused_for(one.second) > span; });
}

bool Snapshots::any_used_within(Time span) const {
  return std::ranges::any_of(open_, [&](const auto& one) { return unused_for(one.second) < span; });
}

}  // namespace uf

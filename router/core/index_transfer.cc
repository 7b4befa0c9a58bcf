#include "router/core/index_transfer.h"

namespace uf {

IndexTransfer::IndexTransfer(Store& store, const std::vector<NodeId>& owners) : store_(store) {
  store.index_handover = {owners};
  std::set<NodeId> sources;
  for (size_t bucket = 0; bucket < kIndexBuckets; ++bucket) {
    if (store.config.index_owners[bucket] != owners[bucket])
      sources.insert(store.config.index_owners[bucket]);
  }
  clear_moving_buckets(owners);  // Of what an earlier attempt left.
  scan_.emplace(store, std::vector(sources.begin(), sources.end()), kScanIndex);
}

void IndexTransfer::clear_moving_buckets(const std::vector<NodeId>& on) {
  for (uint16_t bucket = 0; bucket < kIndexBuckets; ++bucket) {
    if (store_.config.index_owners[bucket] == store_.index_handover->owners[bucket]) continue;
    store_.catalog.draft.add(on[bucket], {.kind = Effect::Kind::kIndexClear, .bucket = bucket});
  }
}

Progress IndexTransfer::poll() {
  if (store_.ledger.congested() || store_.ledger.full()) return Progress::kWaiting;
  if (copied_through_) return switch_owners();
  const auto page = scan_->next();
  if (!page) return Progress::kWaiting;
  const IndexHandover& handover = *store_.index_handover;
  Effect effect;
  for (EffectReader reader(page->effects); reader.next(effect);) {
    const uint16_t bucket = index_bucket_of(effect.item.key);
    if (store_.config.index_owners[bucket] == page->node && handover.owners[bucket] != page->node &&
        !handover.overwritten.contains(std::string(effect.item.key))) {
      store_.catalog.draft.add(handover.owners[bucket], effect);
    }
  }
  if (scan_->done()) copied_through_ = store_.ledger.seal();
  return Progress::kBusy;
}

// The old owners keep their buckets until the copies are durable, or a rebuild could find neither.
Progress IndexTransfer::switch_owners() {
  store_.hurry();
  if (store_.cluster.broadcast().safe < *copied_through_) return Progress::kWaiting;
  clear_moving_buckets(store_.config.index_owners);
  store_.config.index_owners = store_.index_handover->owners;
  store_.ledger.checkpoint();
  return Progress::kDone;
}

void write_index(Store& store, Effect::Kind kind, std::string_view key, std::string_view value) {
  const uint16_t bucket = index_bucket_of(key);
  const NodeId owner = store.config.index_owners[bucket];
  store.catalog.draft.add(owner, {kind, {.key = key}, value});
  if (!store.index_handover || store.index_handover->owners[bucket] == owner) return;
  store.catalog.draft.add(store.index_handover->owners[bucket], {kind, {.key = key}, value});
  // An add may find the key missing at the new owner only because its copy has yet to come.
  if (kind == Effect::Kind::kIndexSet) store.index_handover->overwritten.emplace(key);
}

}  // namespace uf

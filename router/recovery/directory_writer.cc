#include "router/recovery/directory_writer.h"

#include <unordered_map>

namespace uf {

using enum Effect::Kind;

Progress DirectoryWriter::poll() {
  if (is_done_) return Progress::kDone;
  if (!totals_.poll()) return Progress::kWaiting;
  if (!item_scan_) {
    const Counters& counters = store_.entry.counters();
    if (counters.directory == DirectoryState::kWhole)
      store_.entry.set_directory_state(DirectoryState::kBeingWritten);
    item_scan_.emplace(store_.cluster, store_.config.node_ids(),
                       ScanRequest{.contents = kScanItems, .range = {counters.clean_below}});
    uint64_t items = 0;
    for (const auto& [node, totals] : totals_.totals()) items += totals.items;
    const Settings& settings = store_.config.settings;
    large_set_size_ =
        large_set_size(settings.epsilon, items, settings.reserve, store_.loads.active().size());
  }
  if (store_.commits.congested() || store_.commits.full()) return Progress::kWaiting;
  return set_scan_ ? anchor_sets() : write_items();
}

Progress DirectoryWriter::write_items() {
  constexpr size_t kStepsAtOnce = 16;  // No client waits, and a rebuild's lookups wait for a sync.
  if (items_.empty()) items_ = item_scan_->next(kStepsAtOnce * store_.tuning.write_back_items);
  if (items_.empty()) {
    if (!item_scan_->done()) return Progress::kWaiting;
    // A scan shows only what is committed.
    if (store_.commits.progress().committed < store_.commits.seal()) return Progress::kWaiting;
    set_scan_.emplace(store_.cluster, store_.config.node_ids(), ScanRequest{.contents = kScanSets});
    return Progress::kBusy;
  }
  const Birth end = items_.back().effect.item.birth + 1;
  if (store_.entry.counters().directory == DirectoryState::kBeingRebuilt) {
    if (!lookups_) {
      lookups_.emplace(store_, [this](LookupBatch& batch) {
        for (const auto& [node, put] : items_)
          batch.add(store_.index.owner_of(put.item.key), {Lookup::Kind::kEntry, put.item.key});
      });
    }
    const LookupBatch* entries = lookups_->poll();
    if (entries == nullptr) return Progress::kWaiting;
    erase_older_namesakes(*entries);
    lookups_.reset();
  }
  for (const auto& [node, put] : items_) store_.index.add_entry(put.item, node);
  keys_written_ += items_.size();
  items_.clear();
  store_.entry.set_clean_below(end, store_.config.node_ids());
  store_.commits.seal();
  return Progress::kBusy;
}

// A key may have been erased on a node that never heard of it, and created again on another.
void DirectoryWriter::erase_older_namesakes(const LookupBatch& entries) {
  const auto erase = [&](NodeId node, const ItemRecord& item) {
    store_.entry.add(node, {kErase, item});
    store_.loads.leave(node);
  };
  entries.visit(
      [&, seen = std::set<Birth>()](NodeId, const Lookup&, std::string_view answer) mutable {
        Effect entry;
        if (EffectReader(answer).next(entry) && seen.insert(entry.item.birth).second)
          erase(entry.to, entry.item);
      });
  std::unordered_map<std::string_view, Birth> youngest;
  for (const auto& [node, put] : items_) youngest[put.item.key] = put.item.birth;
  std::erase_if(items_, [&](const MergedScan::Found& one) {
    if (youngest[one.effect.item.key] == one.effect.item.birth) return false;
    erase(one.node, one.effect.item);
    return true;
  });
}

Progress DirectoryWriter::anchor_sets() {
  constexpr size_t kSetsPerStep = 50'000;
  const auto& parts = set_scan_->next(kSetsPerStep);
  for (auto part = parts.begin(); part != parts.end();) {
    const auto first = part;
    while (part != parts.end() && part->effect.item.tag == first->effect.item.tag) ++part;
    if (part - first > 1 || first->effect.number >= large_set_size_)
      store_.entry.add(first->node, {kAnchor, first->effect.item});
  }
  if (!set_scan_->done()) return parts.empty() ? Progress::kWaiting : Progress::kBusy;
  store_.entry.set_directory_state(DirectoryState::kWhole);
  store_.commits.checkpoint();
  is_done_ = true;
  return Progress::kBusy;
}

}  // namespace uf

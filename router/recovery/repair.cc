#include "router/recovery/repair.h"

#include <algorithm>

namespace uf {

using enum Effect::Kind;

Repair::Repair(Store& store, Positions positions)
    : store_(store),
      positions_(std::move(positions)),
      link_scan_(store.cluster, store.config.node_ids(),
                 {.contents = kScanLinks | kScanDepartures}) {
  for (const auto& [node, position] : positions_) {
    store.cluster.accept({node, position});
    store.entry.add(node, {kForgetDirectory});
  }
}

Progress Repair::poll() {
  constexpr size_t kItemsPerStep = 50'000;
  if (!item_scan_) {
    const auto page = link_scan_.next();
    if (!page) return Progress::kWaiting;
    read_links(page->effects);
    if (!link_scan_.done()) return Progress::kBusy;
    sort_departures();
    item_scan_.emplace(store_.cluster, store_.config.node_ids(),
                       ScanRequest{.contents = kScanItems});
  }
  const auto& found = item_scan_->next(kItemsPerStep);
  std::vector<Copy> copies;
  for (auto one = found.begin(); one != found.end();) {
    const Birth birth = one->effect.item.birth;
    resolve_departures_before(birth);
    copies.clear();
    if (auto departed = departures_.extract(birth)) copies = std::move(departed.mapped());
    for (; one != found.end() && one->effect.item.birth == birth; ++one)
      copies.push_back({positions_[one->node], one->node, one->effect});
    resolve(copies);
  }
  if (!item_scan_->done()) return found.empty() ? Progress::kWaiting : Progress::kBusy;
  resolve_departures_before(UINT64_MAX);
  finish();
  return Progress::kDone;
}

void Repair::read_links(std::string_view effects) {
  Effect effect;
  for (EffectReader reader(effects); reader.next(effect);) {
    if (effect.kind == kLink || effect.kind == kImpliedLink) {
      links_.add(effect.item.tag, effect.joined);
    } else if (const auto to = positions_.find(effect.to);
               to != positions_.end() && to->second < effect.position) {
      put_effect(departure_bytes_, effect);
    }
  }
}

void Repair::sort_departures() {
  Effect effect;
  for (EffectReader reader(departure_bytes_); reader.next(effect);)
    departures_[effect.item.birth].push_back({effect.position, effect.to, effect});
}

void Repair::resolve_departures_before(Birth birth) {
  for (; !departures_.empty() && departures_.begin()->first < birth;
       departures_.erase(departures_.begin()))
    resolve(departures_.begin()->second);
}

// The newest copy stays. Its tag may be one whose link went to a node that lags, and so is lost.
// Only the oldest copy's tag is sure to lead to the members that stayed behind.
void Repair::resolve(std::vector<Copy>& copies) {
  std::ranges::sort(copies, {},
                    [](const Copy& copy) { return std::pair(copy.as_of, copy.effect.kind); });
  for (const Copy& older : std::span(copies).first(copies.size() - 1)) {
    if (older.effect.kind == kPut) store_.entry.add(older.node, {kErase, older.effect.item});
  }
  const Copy& newest = copies.back();
  ItemRecord item = newest.effect.item;
  item.tag = links_.resolve(copies.front().effect.item.tag);
  if (newest.effect.kind == kDepart) {
    store_.entry.add(newest.node,
                     {.item = item, .value = newest.effect.value, .edges = newest.effect.edges});
  } else if (item.tag != newest.effect.item.tag) {
    // Some links are kept only until this entry is durable, so the tag cannot wait for the mover.
    store_.entry.add(newest.node, {kSplitOff, item});
  }
  ++counts_[newest.node];
  store_.entry.skip_serials_through(std::max(item.birth, item.tag));
}

void Repair::finish() {
  std::vector<NodeStart> starts;
  for (const auto& [node, position] : positions_) {
    starts.push_back({node, position});
    store_.loads.set_count(node, counts_[node]);
  }
  store_.entry.set_round(store_.entry.counters().round, store_.config.node_ids());
  store_.commits.checkpoint(std::move(starts));
}

}  // namespace uf

#include "router/admin/verification.h"

#include "libuf/base/text.h"
#include "router/admin/edge_check.h"

namespace uf {
namespace {

constexpr size_t kMaxDifferences = 100;
constexpr size_t kSetsPerStep = 10'000;

}  // namespace

Progress Verification::poll() {
  if (!are_nodes_compared_) {
    if (const Progress progress = compare_nodes(); progress != Progress::kDone) return progress;
    are_nodes_compared_ = true;
    // Edges are found through the sets, so their check would only stumble over the same faults.
    if (!differences_.empty() || !store_.entry.counters().edges.are_recorded())
      return Progress::kDone;
    edge_check_ = store_.jobs.start(check_edges(
        store_.holds, [this](std::string difference) { report(std::move(difference)); }));
  }
  if (edge_check_->error) throw Error(*edge_check_->error);
  return edge_check_->is_done ? Progress::kDone : Progress::kWaiting;
}

Progress Verification::compare_nodes() {
  if (!scan_) {
    if (!settled_) store_.items_verified = 0;
    settled_ = settled_ || settling_.poll();
    if (!settled_) return Progress::kWaiting;
    rewritten_ = store_.catalog.watch_rewrites();
    if (!rewritten_) return Progress::kWaiting;  // For another verification to end.
    pin();
  }
  if (!set_scan_) {
    const auto page = scan_->next();
    if (!page) return Progress::kWaiting;
    Effect effect;
    for (EffectReader reader(page->effects); reader.next(effect);) {
      clean_check_->take(page->node, effect);
      if (effect.kind == Effect::Kind::kPut) check(page->node, effect.item);
    }
    store_.items_verified = items_checked_;
    if (scan_->done()) set_scan_.emplace(scan_->scan_sets(kScanCheckValues));
    return Progress::kBusy;
  }
  const auto& parts = set_scan_->next(kSetsPerStep);
  for (const MergedScan::Found& part : parts) clean_check_->take(part.node, part.effect);
  if (!set_scan_->done()) return parts.empty() ? Progress::kWaiting : Progress::kBusy;
  check_loads();
  for (std::string& difference : clean_check_->differences()) report(std::move(difference));
  return Progress::kDone;
}

void Verification::pin() {
  first_later_birth_ = store_.entry.counters().next_serial;
  for (const NodeId node : store_.config.node_ids()) {
    // Under writes, a node may already be shedding toward a capacity that has fallen again.
    const uint64_t count = store_.loads.count(node);
    nodes_[node] = {count,
                    store_.mover.idle() ? store_.loads.capacity(node) : store_.loads.enforce(node)};
  }
  round_ = store_.entry.counters().round;
  clean_check_.emplace(store_.entry.counters().clean_below, store_.config.index_owners);
  scan_.emplace(store_, store_.config.node_ids(),
                kScanAnchors | kScanDirectory | kScanLinks | kScanItems | kScanCheckValues);
}

void Verification::check(NodeId node, const ItemRecord& stored) {
  const Catalog& catalog = store_.catalog;
  ++nodes_[node].found;
  ++items_checked_;
  if (stored.birth < first_later_birth_ && rewritten_->contains(stored.birth)) return;
  const auto differs = [&](std::string_view how) {
    report(fmt::format("node {} holds {}, {}", index(node), quote(stored.key), how));
  };
  const ItemId item = catalog.find(stored.key);
  if (item == kNoItem && stored.birth < store_.entry.counters().clean_below &&
      catalog.absent().items() > 0)
    return;  // The directory has to vouch for it.
  if (item == kNoItem || catalog.forest().birth(item) != stored.birth)
    return differs("which the router does not know");
  const ItemInfo& info = catalog.info(item);
  if (info.location != node)
    return differs(fmt::format("which should be on node {}", index(info.location)));
  if (info.size_class != stored.size_class)
    return differs("but its value is missing or of the wrong size");
  if (stored.forbidden != catalog.forbidden(item))
    return differs("but records other forbidden pairs for it");
  if (info.outdated || catalog.forest().awaits_relabelling(item)) return;
  const SetId set = catalog.set_of(item);
  if (stored.tag != catalog.forest().tag(set)) return differs("but records it in another set");
  if (stored.origin != info.origin && round_ == store_.entry.counters().round)
    return differs("but records another origin for it");
  if (const auto home = store_.placement.home(set); home && *home != node && store_.mover.idle()) {
    differs(fmt::format("apart from its set on node {}", index(*home)));
  }
}

void Verification::check_loads() {
  for (const auto& [node, expected] : nodes_) {
    if (expected.found != expected.items) {
      report(fmt::format("node {} holds {} items, but should hold {}", index(node), expected.found,
                         expected.items));
    }
    if (expected.found > expected.capacity) {
      report(fmt::format("node {} holds {} items, above its capacity of {}", index(node),
                         expected.found, expected.capacity));
    }
  }
}

void Verification::report(std::string difference) {
  if (differences_.size() < kMaxDifferences) {
    differences_.push_back(std::move(difference));
  } else if (differences_.size() == kMaxDifferences) {
    differences_.emplace_back("there are more differences");
  }
}

}  // namespace uf

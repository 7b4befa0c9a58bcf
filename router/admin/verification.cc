#include "router/admin/verification.h"

#include "libuf/base/text.h"

namespace uf {
namespace {

constexpr size_t kMaxDifferences = 100;

}  // namespace

Progress Verification::poll() {
  if (!scan_) {
    settled_ = settled_ || settling_.poll();
    if (!settled_) return Progress::kWaiting;
    rewritten_ = store_.catalog.watch_rewrites();
    if (!rewritten_) return Progress::kWaiting;  // For another verification to end.
    pin();
  }
  const auto page = scan_->next();
  if (!page) return Progress::kWaiting;
  Effect effect;
  for (EffectReader reader(page->effects); reader.next(effect);) check(page->node, effect.item);
  if (!scan_->done()) return Progress::kBusy;
  check_loads();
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
  scan_.emplace(store_, store_.config.node_ids(), kScanItems | kScanCheckValues);
}

void Verification::check(NodeId node, const ItemRecord& stored) {
  const Catalog& catalog = store_.catalog;
  ++nodes_[node].found;
  ++items_checked_;
  if (stored.birth < first_later_birth_ && rewritten_->contains(stored.birth)) return;
  const auto differs = [&](std::string_view how) {
    report(fmt::format("node {} holds {}, {}", index(node), quote(stored.key), how));
  };
  const ItemId item = catalog.keys().find(stored.key);
  if (item == kNoItem || catalog.forest().birth(item) != stored.birth)
    return differs("which the router does not know");
  const ItemInfo& info = catalog.info(item);
  if (info.location != node)
    return differs(fmt::format("which should be on node {}", index(info.location)));
  if (info.size_class != stored.size_class)
    return differs("but its value is missing or of the wrong size");
  if (info.outdated || catalog.forest().awaits_relabelling(item)) return;
  const SetId set = catalog.set_of(item);
  if (stored.tag != catalog.forest().tag(set)) return differs("but records it in another set");
  if (stored.origin != info.origin) return differs("but records another origin for it");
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

// How items become clean, leave the catalog and come back. None of it changes any answer.
#include "router/catalog/catalog.h"

namespace uf {
namespace {

// With their parts of the hash table, the placement and the lists of free ids.
constexpr size_t kBytesPerItem = 42;
constexpr size_t kBytesPerSet = 52;
constexpr size_t kBytesPerAbsentGroup = 64;
constexpr size_t kBytesPerSetOnTheMove = 200;
constexpr size_t kBytesPerForbiddingItem = 72;

}  // namespace

size_t Catalog::bytes() const {
  return keys_.size() * kBytesPerItem + keys_.key_bytes() * 5 / 4 +
         forest_.set_count() * kBytesPerSet + absent_.group_count() * kBytesPerAbsentGroup +
         (absent_.old_tags().size() + clean_.scattered_count()) * kBytesPerSetOnTheMove +
         forbidden_.size() * kBytesPerForbiddingItem + forbidden_bytes_;
}

size_t Catalog::spare_bytes() const {
  return (keys_.id_limit() - keys_.size()) * kBytesPerItem +
         (forest_.set_id_limit() - forest_.set_count()) * kBytesPerSet;
}

void Catalog::write_back(size_t limit, const std::vector<NodeId>& nodes) {
  const Birth stop = order_.visit(entry_.counters().clean_below, [&](ItemId item) {
    if (limit-- == 0) return false;
    // The node lists the item under the tag that it has for it, which must be the directory's.
    if (info(item).outdated || forest_.awaits_relabelling(item)) log_update(item);
    index_.add_entry(record(item), info(item).location);
    clean_.change(set_of(item), info(item).location, 1);
    clean_.review_anchor(set_of(item));
    touch(item);
    --dirty_count_;
    return true;
  });
  entry_.set_clean_below(stop != 0 ? stop : entry_.counters().next_serial, nodes);
}

bool Catalog::may_evict(ItemId item) {
  if (!forest_.contains(item)) return true;
  if (!is_clean(item) || info(item).outdated || info(item).is_kept || marks_.has(item) ||
      forest_.awaits_relabelling(item)) {
    return false;
  }
  const SetId set = set_of(item);
  if (const auto pin = pinned_.find(set); pin != pinned_.end())
    return !pin->second && forest_.oldest(set) != item;
  if (forest_.oldest(set) != item) return true;
  if (!forest_.is_last_one_here(item) || !absent_.old_tags_of(set).empty()) return false;
  clean_.review_anchor(set);  // What counts as large changes with the store's size.
  return !clean_.is_anchored(set);
}

void Catalog::evict(ItemId item) {
  if (forest_.contains(item)) {
    const SetId set = set_of(item);
    const bool is_last = forest_.oldest(set) == item;
    if (is_last) {
      absent_.forget(forest_.tag(set));
      clean_.forget(set);
    } else {
      absent_.add(forest_.tag(set), set, 1, /*is_old_tag=*/false);
    }
    absent_.count_absent(1, is_last ? 1 : 0);
    order_.open_gap_below(entry_.counters().clean_below);
    forest_.leave_out(item);
    keep_forbidden(item, {});
    --resident_count_;
  }
  keys_.erase(item);
}

void Catalog::note_missing(std::string_view key) {
  const ItemId id = keys_.insert(key);
  infos_.grow_to(index(id)) = {};
  touch(id);
}

ItemId Catalog::bring_in(const ItemRecord& stored, NodeId node) {
  const SetId set = absent_.take_one(stored.tag);
  const ItemId item = keys_.insert(stored.key);
  absent_.count_absent(-1, 0);
  forest_.bring_in(set, item, stored.birth);
  infos_.grow_to(index(item)) = {stored.origin, node, stored.size_class};
  keep_forbidden(item, stored.forbidden);
  touch(item);
  ++resident_count_;
  if (stored.tag != forest_.tag(set)) outdate(item);
  return item;
}

ItemId Catalog::bring_in(SetId set, const SetHead& head, NodeId node) {
  const auto count = static_cast<uint32_t>(items_in(head.origins));
  absent_.add(head.oldest.tag, set, count, head.oldest.tag != forest_.tag(set));
  absent_.count_absent(0, -1);
  clean_.change(set, node, count);
  const ItemId oldest = bring_in(head.oldest, node);
  forest_.add_absent(set, count);
  return oldest;
}

void Catalog::narrow_gap(Items by_birth, Birth until) {
  for (const ItemId item : by_birth) order_.add(forest_.birth(item), item);
  order_.narrow_gap(until);
}

void Catalog::expect_absent(const SetTotals& on_one_node) {
  absent_.count_absent(static_cast<int64_t>(items_in(on_one_node.origins)),
                       static_cast<int64_t>(on_one_node.sets));
  if (absent_.items() > 0) order_.open_gap_below(entry_.counters().clean_below);
}

SetId Catalog::make_set(Tag tag) {
  entry_.skip_serials_through(tag);
  return forest_.make_set(tag);
}

void Catalog::load(ItemId item, SetId set, const ItemRecord& stored, NodeId node) {
  forest_.insert(set, item, stored.birth);
  order_.add(stored.birth, item);
  infos_.grow_to(index(item)) = {stored.origin, node, stored.size_class};
  keep_forbidden(item, stored.forbidden);
  ++resident_count_;
  ++dirty_count_;
  entry_.skip_serials_through(stored.birth);
  if (stored.tag != forest_.tag(set)) outdate(item);
}

}  // namespace uf

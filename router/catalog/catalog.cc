#include "router/catalog/catalog.h"

namespace uf {

Catalog::Catalog(const Config& config, const Counters& stored, uint32_t largest_eager_merge,
                 uint64_t seed)
    : keys(seed),
      forest(largest_eager_merge),
      placement(config.placement_options()),
      counters(stored) {
  loads.set_active(config.active_nodes());
  follow_placement();
}

ItemRecord Catalog::record(ItemId item) const {
  return {forest.birth(item), forest.tag(forest.find(item)), info(item).origin,
          info(item).size_class, keys.key(item)};
}

WantedValue Catalog::place_of_value(ItemId item) const {
  return {forest.birth(item), shelf_for(forest.tag(forest.find(item)), info(item).size_class)};
}

void Catalog::page_of_members(SetId set, Birth from, size_t limit, std::vector<ItemId>& result) {
  forest.members(set, from, limit, result);
  std::vector<ItemId> relabelled;
  forest.absorb_before(set, from, relabelled);
  for (const ItemId item : relabelled) outdate(item);
}

// Each loop's loads are independent of one another, so their cache misses overlap.
void Catalog::prefetch(std::span<const std::string_view> wanted, bool for_writing) const {
  std::array<ItemId, kMaxPrefetchKeys> found{};
  wanted = wanted.first(std::min(wanted.size(), found.size()));
  keys.find_all(wanted, found);
  const std::span items(found.begin(),
                        std::remove(found.begin(), found.begin() + wanted.size(), kNoItem));
  for (const ItemId item : items) forest.prefetch_item(item);
  for (const ItemId item : items) forest.prefetch_set_of(item);
  for (ItemId& item : items) {
    const SetId set = forest.find(item);
    if (for_writing) {
      placement.prefetch(set);
      forest.prefetch_members(set);
      __builtin_prefetch(&info(item));
    }
    item = forest.oldest(set);
    keys.prefetch_place(item);
  }
  for (const ItemId name : items) __builtin_prefetch(keys.key(name).data());
}

void Catalog::emit(Effect::Kind kind, ItemId item, std::string_view value) {
  draft.add(info(item).location, {kind, record(item), value});
  if (kind != Effect::Kind::kSetValue) info(item).outdated = false;
  if (!rewritten.expired()) rewritten.lock()->insert(forest.birth(item));
}

void Catalog::move(ItemId item, NodeId to, std::string_view value) {
  NodeId& location = info(item).location;
  draft.add(location, {Effect::Kind::kDepart, record(item), value, to, draft.position});
  loads.leave(location);
  location = to;
  loads.arrive(to);
  emit(Effect::Kind::kPut, item, value);
  ++counters.moves;
}

void Catalog::outdate(ItemId item) {
  info(item).outdated = true;
  marks.mark(item);
}

void Catalog::refresh(ItemId item) {
  emit(Effect::Kind::kUpdate, item);
  if (is_kept_with_its_set(info(item).size_class))
    draft.count_reshelving(info(item).location, info(item).size_class);
}

void Catalog::reshelve_later(ItemId item) {
  if (is_kept_with_its_set(info(item).size_class)) outdate(item);
}

void Catalog::follow_placement() {
  if (std::vector<SetId>& changed = placement.moved_sets(); !changed.empty()) {
    rehomed.insert(rehomed.end(), changed.begin(), changed.end());
    changed.clear();
  }
  loads.set_capacity(placement.capacity());
}

void Catalog::update_counters() {
  constexpr size_t kMaxSpreadTags = 64;
  counters.placement = placement.progress();
  counters.spread_tags.clear();
  for (const SetId set : placement.spread_sets()) {
    if (counters.spread_tags.size() == kMaxSpreadTags) break;
    counters.spread_tags.push_back(forest.tag(set));
  }
}

NodeId Catalog::lightest_node(bool needs_planned_room) const {
  NodeId best{};
  uint64_t best_cost = UINT64_MAX;
  for (const NodeId node : loads.active()) {
    const uint64_t cost = std::max(loads.count(node), placement.load(node)) |
                          uint64_t{nodes_down[index(node)]} << 40 |
                          uint64_t{!loads.has_room(node)} << 41;
    if (cost < best_cost && (!needs_planned_room || placement.has_room(node))) {
      best = node;
      best_cost = cost;
    }
  }
  UF_CHECK(best_cost != UINT64_MAX);
  return best;
}

}  // namespace uf

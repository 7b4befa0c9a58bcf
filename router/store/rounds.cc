#include "router/store/rounds.h"

namespace uf {
namespace {

enum class Round { kResume, kStart, kTry };

NodeId most_common_location(const Catalog& catalog, const std::vector<ItemId>& members) {
  std::array<uint32_t, kMaxNodes> counts{};
  for (const ItemId item : members) ++counts[index(catalog.info(item).location)];
  return static_cast<NodeId>(std::ranges::max_element(counts) - counts.begin());
}

Placement build(Store& store, const Config& config, Round round) {
  Catalog& catalog = store.catalog;
  const PlacementOptions options = config.placement_options();
  PlacementProgress progress =
      round == Round::kResume ? store.entry.counters().placement : store.placement.progress();
  if (round != Round::kResume) progress.phase = Phase::kVoting;
  Placement placement(options, progress);
  std::bitset<kMaxNodes> active;
  for (const NodeId node : options.nodes) active.set(index(node));

  std::vector<ItemId> members;
  std::vector<NodeId> origins;
  for (uint32_t id = 0; id < catalog.forest().set_id_limit(); ++id) {
    const SetId set{id};
    if (!catalog.forest().is_set(set)) continue;
    const auto or_stand_in = [&](NodeId node) {
      return active[index(node)] ? node : options.nodes[id % options.nodes.size()];
    };
    catalog.forest().members(set, 0, SIZE_MAX, members);
    std::optional<NodeId> home = catalog.info(members[0]).location;
    if (round != Round::kResume) {
      home = store.placement.home(set);
    } else if (std::ranges::any_of(
                   members, [&](ItemId item) { return catalog.info(item).location != home; })) {
      home.reset();
    }
    origins.clear();
    for (const ItemId item : members) {
      const ItemInfo& info = catalog.info(item);
      const bool keeps_origin = round == Round::kResume && active[index(info.origin)];
      origins.push_back(keeps_origin ? info.origin : or_stand_in(home.value_or(info.location)));
      if (round != Round::kTry) catalog.set_origin(item, origins.back());
    }
    const bool is_spread =
        round == Round::kResume
            ? std::ranges::count(store.entry.counters().spread_tags, catalog.forest().tag(set)) > 0
            : !home;
    if (is_spread) {
      placement.restore_spread(set, origins);
      continue;
    }
    placement.restore(set, origins, home,
                      or_stand_in(home ? *home : most_common_location(catalog, members)));
  }
  placement.repair();
  if (options.nodes.size() > store.loads.active().size()) placement.fill_new_node();
  return placement;
}

// The policy does not count the items of spread sets, which leave only a node that is too full.
uint64_t expected_moves(const NodeLoads& loads, const Config& config, const Placement& placement,
                        uint64_t planned_before) {
  uint64_t overflow = 0;
  for (const NodeConfig& node : config.nodes) {
    const uint64_t count = loads.count(node.id);
    overflow += count - std::min(count, node.draining ? 0 : placement.capacity());
  }
  return std::max(overflow, placement.progress().moves_planned - planned_before);
}

void install(Store& store, Round round) {
  Placement placement = build(store, store.config, round);
  // The mover has yet to hear of these.
  std::ranges::copy(store.placement.moved_sets(), std::back_inserter(placement.moved_sets()));
  store.placement = std::move(placement);
  store.loads.set_active(store.config.active_nodes());
}

}  // namespace

void resume_round(Store& store) { install(store, Round::kResume); }

uint64_t start_round(Store& store) {
  const uint64_t planned_before = store.placement.progress().moves_planned;
  install(store, Round::kStart);
  return expected_moves(store.loads, store.config, store.placement, planned_before);
}

uint64_t try_round(Store& store, const Config& config) {
  return expected_moves(store.loads, config, build(store, config, Round::kTry),
                        store.placement.progress().moves_planned);
}

}  // namespace uf

#include "router/catalog/editor.h"

#include "libuf/base/prefetch.h"
#include "libuf/base/text.h"
#include "router/catalog/guards.h"

namespace uf {

std::string_view Editor::unite(Keys keys, Items found, const UnionNote& note) {
  const SetId set = join_sets(keys, found, note.node);
  if (entry_.counters().edges.are_recorded()) {
    edges_.clear();
    for (const ItemId item : Items(items_).subspan(1))
      edges_.push_back({items_[0], item, note.score});
    record_edges(note.label);
  }
  return catalog_.name(set);
}

std::string_view Editor::unite(Keys keys, Items found, std::span<const NumberedEdge> edges,
                               std::string_view label) {
  const SetId set = join_sets(keys, found);
  if (entry_.counters().edges.are_recorded()) {
    edges_.clear();
    for (const NumberedEdge& edge : edges)
      edges_.push_back({items_[edge.a], items_[edge.b], edge.score});
    record_edges(label);
  }
  return catalog_.name(set);
}

// With the option turned off again, edges only have to hold the sets together.
void Editor::record_edges(std::string_view label) {
  const bool has_joined = !lost_names_.empty();
  if (!settings_.keep_edges) {
    if (!has_joined) return;
    label = kUnrecorded;
    for (EdgeRecorder::Edge& edge : edges_) edge.score.reset();
  }
  if (!has_joined) recorder_.drop_recent(edges_, label);
  recorder_.record(edges_, label, environment_.milliseconds_since_1970());
}

SetId Editor::join_sets(Keys keys, Items found, std::optional<NodeId> wanted_node) {
  std::optional<NodeId> first_node =
      admit_union(settings_, catalog_, rules_, placement_, keys, found);
  if (!settings_.refuse_oversize && wanted_node && loads_.is_active(*wanted_node) &&
      placement_.has_room(*wanted_node))
    first_node = wanted_node;
  items_.assign(found.begin(), found.end());
  newcomers_.clear();
  if (std::ranges::count(found, kNoItem) > 0) catalog_.intern(keys, items_, newcomers_);
  lost_names_.clear();
  SetId set = kNoSet;
  for (const ItemId item : items_) {
    if (!catalog_.forest().contains(item)) continue;
    const SetId other = catalog_.set_of(item);
    set = set == kNoSet || set == other ? other : merge(set, other);
  }
  if (!newcomers_.empty()) set = add_newcomers(set, first_node);
  if (lost_names_.empty()) return set;
  entry_.begin_event(EventType::kMerge, catalog_.name(set));
  for (const ItemId item : lost_names_) entry_.add_to_event(catalog_.keys().key(item));
  entry_.end_event();
  return set;
}

SetId Editor::merge(SetId first, SetId second) {
  const Forest& forest = catalog_.forest();
  const bool first_stays = forest.size(first) >= forest.size(second);
  const SetId into = first_stays ? first : second;
  const SetId from = first_stays ? second : first;
  lost_names_.push_back(std::ranges::max(forest.oldest(into), forest.oldest(from), {},
                                         [&](ItemId item) { return forest.birth(item); }));
  rules_.merge(into, from);
  placement_.merge(into, from);
  // Any node could keep the link; the one that the items are bound for has to act soon anyway.
  const std::optional<NodeId> home = placement_.home(into);
  catalog_.merge(into, from, home ? *home : loads_.lightest());
  return into;
}

// Newcomers are placed only once the policy has heard of them all, so they are born where the set
// ends up.
SetId Editor::add_newcomers(SetId set, std::optional<NodeId> first_node) {
  Items joiners = newcomers_;
  if (set == kNoSet) {
    set = start_set(joiners[0], first_node ? *first_node : loads_.lightest_with_planned_room());
    joiners = joiners.subspan(1);
  }
  if (!joiners.empty()) {
    const NodeId origin = placement_.grow(set, joiners.size(), loads_.lightest());
    for (const ItemId item : joiners) {
      catalog_.enter(item, set, origin);
      rules_.enter(item);
    }
    lost_names_.insert(lost_names_.end(), joiners.begin(), joiners.end());
  }
  const std::optional<NodeId> home = placement_.home(set);
  for (const ItemId item : newcomers_) place(item, home.value_or(catalog_.info(item).origin));
  return set;
}

SetId Editor::start_set(ItemId item, NodeId node) {
  const SetId set = catalog_.start_set(item, node);
  placement_.add(set, node);
  return set;
}

// The wanted node may still be full of items that are yet to leave. A birth never waits for that.
void Editor::place(ItemId item, NodeId wanted, const std::optional<std::string_view>& value) {
  const NodeId node = loads_.has_room(wanted) ? wanted : loads_.lightest();
  if (node != wanted && placement_.home(catalog_.set_of(item))) {
    catalog_.mark(item);
    entry_.count_filler_move();
  }
  UF_CHECK(loads_.has_room(node));
  catalog_.place(item, node, value);
}

ItemId Editor::create(std::string_view key, NodeId node, std::optional<std::string_view> value) {
  ItemId item{};
  newcomers_.clear();
  catalog_.intern({&key, 1}, {&item, 1}, newcomers_);
  start_set(item, node);
  place(item, node, value);
  return item;
}

bool Editor::add(std::string_view key, ItemId found, std::optional<NodeId> node) {
  check_key(key);
  if (node && !loads_.is_active(*node))
    fail("there is no node {} that takes new keys", index(*node));
  if (found != kNoItem) return false;
  check_not_denied(settings_, key);
  if (node && !placement_.has_room(*node)) {
    fail(ErrorKind::kCapacity,
         "node {} is at its capacity of {} items; leave NODE out, or raise --reserve", index(*node),
         placement_.capacity());
  }
  create(key, node ? *node : loads_.lightest_with_planned_room(), std::nullopt);
  return true;
}

void Editor::set_values(Keys keys_and_values, Items found) {
  for (size_t i = 0; i < found.size(); ++i) {
    check_key(keys_and_values[2 * i]);
    check_value(keys_and_values[2 * i + 1]);
    if (found[i] == kNoItem) check_not_denied(settings_, keys_and_values[2 * i]);
  }
  for (size_t i = 0; i < found.size(); ++i) {
    const std::string_view key = keys_and_values[2 * i];
    const std::string_view value = keys_and_values[2 * i + 1];
    const ItemId item = found[i] != kNoItem ? found[i] : catalog_.find(key);
    item == kNoItem ? void(create(key, loads_.lightest_with_planned_room(), value))
                    : catalog_.set_value(item, value);
  }
}

std::vector<ItemId> Editor::check_split(Keys keys, Items found) const {
  const Forest& forest = catalog_.forest();
  for (size_t i = 0; i < keys.size(); ++i) {
    check_key(keys[i]);
    if (found[i] == kNoItem) fail("there is no key {} to split off", quote(keys[i]));
    if (forest.find(found[i]) != forest.find(found[0])) {
      fail("{} and {} are in different sets; a split takes keys of one set", quote(keys[0]),
           quote(keys[i]));
    }
  }
  std::vector<ItemId> items(found.begin(), found.end());
  std::ranges::sort(items, {}, [&](ItemId item) { return forest.birth(item); });
  items.erase(std::unique(items.begin(), items.end()), items.end());
  return items;
}

Job<> Editor::split(Items by_birth, Pace& pace) {
  const Forest& forest = catalog_.forest();
  const SetId set = forest.find(by_birth[0]);
  const ItemId old_name = forest.oldest(set);
  const SetId new_set = catalog_.begin_split();
  std::vector<NodeId> origins;
  for (const ItemId item : by_birth) {
    rules_.leave(item);
    catalog_.split_off(item, new_set);
    origins.push_back(catalog_.info(item).origin);
    if (pace.step_ends_after(1)) co_yield Progress::kBusy;
  }
  catalog_.end_split(set, new_set);
  const NodeId location = catalog_.info(by_birth[0]).location;
  placement_.split(set, new_set, origins,
                   loads_.is_active(location) ? location : loads_.lightest());
  if (forest.oldest(set) != old_name)
    entry_.add_event(EventType::kRename, catalog_.keys().key(old_name), catalog_.name(set));
  entry_.begin_event(EventType::kSplit, catalog_.name(set));
  for (const ItemId item : by_birth) {
    entry_.add_to_event(catalog_.keys().key(item));
    if (pace.step_ends_after(1)) co_yield Progress::kBusy;
  }
  entry_.end_event();
}

bool Editor::erase(ItemId item) {
  const Forest& forest = catalog_.forest();
  if (item == kNoItem || !forest.contains(item)) return false;
  const std::string key(catalog_.keys().key(item));
  const SetId set = forest.find(item);
  const bool names_others = forest.oldest(set) == item && forest.size(set) > 1;
  rules_.leave(item);
  end_pairs_of(item);
  placement_.remove(set, catalog_.info(item).origin);
  catalog_.erase(item);
  if (names_others) entry_.add_event(EventType::kRename, key, catalog_.name(set));
  entry_.add_event(EventType::kDelete, forest.is_set(set) ? catalog_.name(set) : key, key);
  return true;
}

void Editor::prefetch(Items items) const {
  catalog_.prefetch(items);
  for (const ItemId item : items) {
    if (item == kNoItem) continue;
    placement_.prefetch(catalog_.set_of(item));
    catalog_.forest().prefetch_members(catalog_.set_of(item));
    prefetch_memory(&catalog_.info(item));
  }
}

}  // namespace uf

#include "router/catalog/editor.h"

#include "libuf/base/text.h"

namespace uf {

using enum Effect::Kind;

SetId Editor::unite(Keys keys) {
  const std::optional<NodeId> first_node = admit_union(catalog_, settings_, keys);
  items_.resize(keys.size());
  catalog_.keys.intern_all(keys, items_);
  newcomers_.clear();
  lost_names_.clear();
  SetId set = kNoSet;
  for (const ItemId item : items_) {
    if (catalog_.forest.contains(item)) {
      const SetId other = catalog_.forest.find(item);
      set = set == kNoSet || set == other ? other : merge(set, other);
    } else if (ItemInfo& info = catalog_.infos.grow_to(index(item)); !info.newborn) {
      info = {.newborn = true};
      newcomers_.push_back(item);
    }
  }
  if (!newcomers_.empty()) set = welcome_newcomers(set, first_node);
  if (!lost_names_.empty()) announce(EventType::kMerge, catalog_.name(set), lost_names_);
  return set;
}

SetId Editor::merge(SetId first, SetId second) {
  Forest& forest = catalog_.forest;
  const bool first_stays = forest.size(first) >= forest.size(second);
  const SetId into = first_stays ? first : second;
  const SetId from = first_stays ? second : first;
  lost_names_.push_back(std::ranges::max(forest.oldest(into), forest.oldest(from), {},
                                         [&](ItemId item) { return forest.birth(item); }));
  catalog_.placement.merge(into, from);
  catalog_.follow_placement();
  // Any node could keep the link; the one that the items are bound for has to act soon anyway.
  const std::optional<NodeId> home = catalog_.placement.home(into);
  catalog_.draft.add(
      home ? *home : catalog_.lightest_node(false),
      {.kind = kLink, .item = {.tag = forest.tag(from)}, .joined = forest.tag(into)});
  relabelled_.clear();
  forest.merge(into, from, relabelled_);
  for (const ItemId item : relabelled_) catalog_.outdate(item);
  return into;
}

// Newcomers are placed only once the policy has heard of them all, so they are born where the set
// ends up.
SetId Editor::welcome_newcomers(SetId set, std::optional<NodeId> first_node) {
  std::span<const ItemId> joiners = newcomers_;
  if (set == kNoSet) {
    set = start_set(joiners[0], first_node ? *first_node : catalog_.lightest_node(true));
    joiners = joiners.subspan(1);
  }
  if (!joiners.empty()) {
    const NodeId origin =
        catalog_.placement.grow(set, joiners.size(), catalog_.lightest_node(false));
    catalog_.follow_placement();
    for (const ItemId item : joiners) enter(item, set, origin);
    lost_names_.insert(lost_names_.end(), joiners.begin(), joiners.end());
  }
  const std::optional<NodeId> home = catalog_.placement.home(set);
  for (const ItemId item : newcomers_) {
    catalog_.info(item).newborn = false;
    place(item, home.value_or(catalog_.info(item).origin));
  }
  return set;
}

SetId Editor::start_set(ItemId item, NodeId node) {
  const SetId set = catalog_.forest.make_set(catalog_.counters.next_serial);
  enter(item, set, node);
  catalog_.placement.add(set, node);
  catalog_.follow_placement();
  return set;
}

void Editor::enter(ItemId item, SetId set, NodeId origin) {
  catalog_.forest.insert(set, item, catalog_.counters.next_serial++);
  catalog_.info(item).origin = origin;
}

// The wanted node may still be full of items that are yet to leave. A birth never waits for that.
void Editor::place(ItemId item, NodeId wanted, std::string_view value) {
  NodeId node = wanted;
  if (!catalog_.loads.has_room(wanted)) {
    node = catalog_.lightest_node(false);
    UF_CHECK(catalog_.loads.has_room(node));
    if (catalog_.placement.home(catalog_.forest.find(item))) {
      catalog_.marks.mark(item);
      ++catalog_.counters.filler_moves_planned;
    }
  }
  catalog_.info(item).location = node;
  catalog_.loads.arrive(node);
  catalog_.emit(kPut, item, value);
}

void Editor::create(std::string_view key, NodeId node, std::optional<std::string_view> value) {
  const ItemId item = catalog_.keys.insert(key);
  catalog_.infos.grow_to(index(item)) = {.size_class =
                                             value ? size_class_of(value->size()) : SizeClass{0}};
  start_set(item, node);
  place(item, node, value.value_or(""));
}

bool Editor::add(std::string_view key, std::optional<NodeId> node) {
  check_key(key);
  if (node && !catalog_.loads.is_active(*node))
    fail("there is no node {} that takes new keys", index(*node));
  if (catalog_.keys.find(key) != kNoItem) return false;
  check_not_denied(settings_, key);
  check_room_for_keys(catalog_, 1);
  if (node && !catalog_.placement.has_room(*node)) {
    fail(ErrorKind::kCapacity,
         "node {} is at its capacity of {} items; leave NODE out, or raise --reserve", index(*node),
         catalog_.placement.capacity());
  }
  create(key, node ? *node : catalog_.lightest_node(true), std::nullopt);
  return true;
}

void Editor::set_values(Keys keys_and_values) {
  for (size_t i = 0; i < keys_and_values.size(); i += 2) {
    const std::string_view key = keys_and_values[i];
    check_key(key);
    check_value(keys_and_values[i + 1]);
    const bool may_deny = settings_.deny_placeholders || !settings_.deny_keys.empty();
    if (may_deny && catalog_.keys.find(key) == kNoItem) check_not_denied(settings_, key);
  }
  check_room_for_keys(catalog_, keys_and_values.size() / 2);
  for (size_t i = 0; i < keys_and_values.size(); i += 2) {
    const std::string_view value = keys_and_values[i + 1];
    const ItemId item = catalog_.keys.find(keys_and_values[i]);
    if (item == kNoItem) {
      create(keys_and_values[i], catalog_.lightest_node(true), value);
      continue;
    }
    if (ItemInfo& info = catalog_.info(item); info.size_class != size_class_of(value.size())) {
      info.size_class = size_class_of(value.size());
      catalog_.emit(kUpdate, item);
    }
    catalog_.emit(kSetValue, item, value);
    catalog_.on_value_written(item, value);
  }
}

SetId Editor::split(Keys keys) {
  Forest& forest = catalog_.forest;
  items_.clear();
  for (const std::string_view key : keys) {
    check_key(key);
    const ItemId item = items_.emplace_back(catalog_.keys.find(key));
    if (item == kNoItem) fail("there is no key {} to split off", quote(key));
    if (forest.find(item) != forest.find(items_[0])) {
      fail("{} and {} are in different sets; a split takes keys of one set", quote(keys[0]),
           quote(key));
    }
  }
  std::ranges::sort(items_, {}, [&](ItemId item) { return forest.birth(item); });
  items_.erase(std::unique(items_.begin(), items_.end()), items_.end());
  const SetId set = forest.find(items_[0]);
  if (items_.size() == forest.size(set)) return set;

  const ItemId old_name = forest.oldest(set);
  const SetId part = forest.make_set(catalog_.counters.next_serial++);
  std::vector<NodeId> origins;
  for (const ItemId item : items_) {
    const Birth birth = forest.birth(item);
    forest.remove(item);
    forest.insert(part, item, birth);
    origins.push_back(catalog_.info(item).origin);
    catalog_.emit(kSplitOff, item);
    catalog_.reshelve_later(item);
    catalog_.marks.mark(item);
  }
  const NodeId location = catalog_.info(items_[0]).location;
  catalog_.placement.split(
      set, part, origins,
      catalog_.loads.is_active(location) ? location : catalog_.lightest_node(false));
  catalog_.follow_placement();
  if (const ItemId name = forest.oldest(set); name != old_name) {
    announce(EventType::kRename, catalog_.keys.key(old_name), {&name, 1});
  }
  announce(EventType::kSplit, catalog_.name(set), items_);
  return part;
}

bool Editor::erase(std::string_view key) {
  const ItemId item = catalog_.keys.find(key);
  if (item == kNoItem) return false;
  Forest& forest = catalog_.forest;
  const SetId set = forest.find(item);
  const bool names_others = forest.oldest(set) == item && forest.size(set) > 1;
  catalog_.emit(kErase, item);
  catalog_.loads.leave(catalog_.info(item).location);
  forest.remove(item);
  catalog_.placement.remove(set, catalog_.info(item).origin);
  catalog_.follow_placement();
  if (names_others) {
    const ItemId name = forest.oldest(set);
    announce(EventType::kRename, key, {&name, 1});
  }
  announce(EventType::kDelete, forest.is_set(set) ? catalog_.name(set) : key, {&item, 1});
  catalog_.keys.erase(item);
  return true;
}

void Editor::announce(EventType type, std::string_view name, std::span<const ItemId> items) {
  catalog_.draft.begin_event(type, name);
  for (const ItemId item : items) catalog_.draft.add_to_event(catalog_.keys.key(item));
  catalog_.draft.end_event();
}

}  // namespace uf

#include "router/catalog/catalog.h"

#include "libuf/base/prefetch.h"

namespace uf {

using enum Effect::Kind;

void Catalog::find_all(Keys keys, std::span<ItemId> items) const {
  keys_.find_all(keys, items);
  if (keys_.size() == resident_count_) return;
  for (ItemId& item : items) item = if_item(item);
}

ItemRecord Catalog::record(ItemId item) const {
  return {forest_.birth(item),   forest_.tag(set_of(item)), info(item).origin,
          info(item).size_class, keys_.key(item),           forbidden(item)};
}

ItemId Catalog::member_born_at(SetId set, Birth birth) const {
  std::vector<ItemId> next;
  forest_.members(set, birth, 1, next);
  return next.empty() || forest_.birth(next[0]) != birth ? kNoItem : next[0];
}

// An outdated item's old tag is not known here. If it was alone until now, that is its birth.
WantedValue Catalog::place_of_value(ItemId item) const {
  const Birth birth = forest_.birth(item);
  const Tag likely_tag = info(item).outdated ? birth : forest_.tag(set_of(item));
  return {birth, prefix_for(likely_tag, info(item).size_class)};
}

void Catalog::page_of_members(SetId set, Birth from, size_t limit, std::vector<ItemId>& result) {
  forest_.members(set, from, limit, result);
  forest_.absorb_before(set, from, relabelled_);
  outdate_relabelled();
}

// Each pass's loads are independent of one another, so their cache misses overlap.
void Catalog::prefetch(Items items) const {
  const auto pass = [&](const auto& load) {
    for (const ItemId item : items) item == kNoItem ? void() : load(item);
  };
  pass([&](ItemId item) { forest_.prefetch_item(item); });
  pass([&](ItemId item) { forest_.prefetch_set_of(item); });
  pass([&](ItemId item) { keys_.prefetch_place(forest_.oldest(set_of(item))); });
  pass([&](ItemId item) { prefetch_memory(name(set_of(item)).data()); });
}

void Catalog::intern(Keys keys, std::span<ItemId> items, std::vector<ItemId>& newcomers) {
  keys_.intern_all(keys, items);
  for (const ItemId item : items) {
    if (forest_.contains(item) || infos_.grow_to(index(item)).is_listed) continue;
    infos_[index(item)] = {.is_listed = true};
    newcomers.push_back(item);
  }
  for (const ItemId item : newcomers) infos_[index(item)].is_listed = false;
}

// A set's tag is the birth of its first item.
SetId Catalog::start_set(ItemId item, NodeId origin) {
  const SetId set = forest_.make_set(entry_.counters().next_serial);
  enter(item, set, origin);
  return set;
}

void Catalog::enter(ItemId item, SetId set, NodeId origin) {
  const Birth birth = entry_.draw_serial();
  forest_.insert(set, item, birth);
  order_.add(birth, item);
  ++resident_count_;
  ++dirty_count_;
  infos_[index(item)].origin = origin;
}

void Catalog::place(ItemId item, NodeId node, const std::optional<std::string_view>& value) {
  if (value) infos_[index(item)].size_class = size_class_of(value->size());
  infos_[index(item)].location = node;
  loads_.arrive(node);
  log(kPut, item, value.value_or(""));
}

void Catalog::merge(SetId into, SetId from, NodeId keeper_of_link) {
  entry_.add(keeper_of_link,
             {.kind = kLink, .item = {.tag = forest_.tag(from)}, .joined = forest_.tag(into)});
  if (!absent_.empty()) absent_.merge(into, from, forest_.tag(from), clean_.only_node(from));
  clean_.merge(into, from);
  forest_.merge(into, from, relabelled_);
  outdate_relabelled();
}

void Catalog::split_off(ItemId item, SetId new_set) {
  const SetId set = set_of(item);
  const Birth birth = forest_.birth(item);
  forest_.remove(item);
  forest_.insert(new_set, item, birth);
  if (is_clean(item)) {
    clean_.change(set, info(item).location, -1);
    clean_.change(new_set, info(item).location, 1);
  }
  // The node hears of the tag at once. The mover brings the value along later.
  log(kSplitOff, item);
  is_kept_with_its_set(info(item).size_class) ? outdate(item) : mark(item);
}

void Catalog::end_split(SetId set, SetId new_set) {
  clean_.review_anchor(set);
  clean_.review_anchor(new_set);
}

void Catalog::erase(ItemId item) {
  log(kErase, item);
  if (is_clean(item)) {
    index_.erase_entry(keys_.key(item));
    clean_.change(set_of(item), info(item).location, -1);
    clean_.review_anchor(set_of(item));
  } else {
    --dirty_count_;
  }
  --resident_count_;
  loads_.leave(info(item).location);
  order_.remove(forest_.birth(item));
  forest_.remove(item);
  keep_forbidden(item, {});
  if (!keeps_erased_keys_) keys_.erase(item);
}

void Catalog::set_value(ItemId item, std::string_view value) {
  if (info(item).size_class != size_class_of(value.size())) {
    infos_[index(item)].size_class = size_class_of(value.size());
    log(kUpdate, item);
  }
  log(kSetValue, item, value);
  for (const auto& listener : on_value_written) listener(item, value);
}

void Catalog::set_forbidden(ItemId item, std::string_view partners) {
  keep_forbidden(item, partners);
  log_update(item);
}

void Catalog::keep_forbidden(ItemId item, std::string_view partners) {
  forbidden_bytes_ += partners.size() - forbidden(item).size();
  if (!partners.empty()) {
    forbidden_[item] = partners;
  } else if (!forbidden_.empty()) {
    forbidden_.erase(item);
  }
}

void Catalog::write_edges(Effect::Kind kind, ItemId item, std::string_view list) {
  const Effect effect{.kind = kind, .item = {forest_.birth(item)}, .edges = list};
  entry_.add(info(item).location, effect);
  for (const auto& listener : on_edges_written) listener(effect);
}

void Catalog::reset_origins() {
  for (size_t id = 0; id < infos_.size(); ++id) infos_[id].origin = infos_[id].location;
}

bool Catalog::absorb(size_t limit, size_t& done) {
  const bool finished = forest_.absorb(limit, relabelled_);
  done += relabelled_.size();
  outdate_relabelled();
  return finished;
}

void Catalog::refresh(ItemId item) {
  if (info(item).outdated) log_update(item);
}

void Catalog::log_update(ItemId item) {
  log(kUpdate, item);
  if (is_kept_with_its_set(info(item).size_class))
    entry_.count_value_rewrite(info(item).location, info(item).size_class);
}

void Catalog::move(ItemId item, NodeId to, std::string_view value, std::string_view edges) {
  Effect depart{.kind = kDepart,
                .item = record(item),
                .to = to,
                .position = entry_.position(),
                .edges = edges};
  if (!leaves_value_out(depart)) depart.value = value;
  entry_.add(info(item).location, depart);
  const NodeId from = std::exchange(infos_[index(item)].location, to);
  loads_.leave(from);
  loads_.arrive(to);
  if (!loads_.is_active(info(item).origin)) infos_[index(item)].origin = to;
  if (is_clean(item)) {
    clean_.change(set_of(item), from, -1);
    clean_.change(set_of(item), to, 1);
    clean_.review_anchor(set_of(item));
  }
  log(kPut, item, value, edges);
  entry_.count_move();
}

std::shared_ptr<const std::unordered_set<Birth>> Catalog::watch_rewrites() {
  if (!rewritten_.expired()) return nullptr;
  auto births = std::make_shared<std::unordered_set<Birth>>();
  rewritten_ = births;
  return births;
}

void Catalog::log(Effect::Kind kind, ItemId item, std::string_view value, std::string_view edges) {
  const Effect effect{.kind = kind, .item = record(item), .value = value, .edges = edges};
  entry_.add(info(item).location, effect);
  if (!rewritten_.expired()) rewritten_.lock()->insert(effect.item.birth);
  if (kind == kSetValue) return;
  infos_[index(item)].outdated = false;
  touch(item);
  if (kind != kErase && is_clean(item)) index_.change_entry(effect.item, info(item).location);
}

void Catalog::outdate(ItemId item) {
  infos_[index(item)].outdated = true;
  mark(item);
}

void Catalog::outdate_relabelled() {
  for (const ItemId item : relabelled_) outdate(item);
  relabelled_.clear();
}

}  // namespace uf

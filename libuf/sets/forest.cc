#include "libuf/sets/forest.h"

#include <algorithm>

#include "libuf/base/check.h"

namespace uf {

SetId Forest::make_set(Tag tag) {
  SetId id = first_free_;
  if (id == kNoSet) {
    id = static_cast<SetId>(sets_.size());
  } else {
    first_free_ = static_cast<SetId>(sets_[index(id)].tag);
  }
  sets_.grow_to(index(id)) = {tag, id, kNoItem, kNoItem, 0};
  ++set_count_;
  return id;
}

void Forest::release(SetId id) {
  sets_[index(id)] = {index(first_free_), kNoSet, kNoItem, kNoItem, 0};
  first_free_ = id;
}

void Forest::insert(SetId id, ItemId item, Birth born) {
  Set& set = sets_[index(id)];
  trees_.insert(set.members, item, born, id);
  if (set.size++ == 0 || born < birth(set.oldest)) set.oldest = item;
}

void Forest::remove(ItemId item) {
  const SetId id = find(item);
  Set& set = sets_[index(id)];
  trees_.erase(sets_[index(trees_.label(item))].members, item);
  if (--set.size == 0) {
    if (const auto parts = parts_.extract(id)) {
      for (const SetId part : parts.mapped()) sets_[index(part)].parent = kNoSet;
    }
    --set_count_;
    release(id);
  } else if (set.oldest == item) {
    std::vector<ItemId> first;
    members(id, 0, 1, first);
    set.oldest = first.at(0);
  }
}

void Forest::merge(SetId into, SetId from, std::vector<ItemId>& relabelled) {
  UF_CHECK(into != from);
  Set& survivor = sets_[index(into)];
  Set& absorbed = sets_[index(from)];
  survivor.size += absorbed.size;
  if (birth(absorbed.oldest) < birth(survivor.oldest)) survivor.oldest = absorbed.oldest;
  --set_count_;
  if (auto parts = parts_.extract(from)) {
    for (const SetId part : parts.mapped()) sets_[index(part)].parent = into;
    parts_[into].merge(parts.mapped());
  }
  if (absorbed.size <= largest_eager_merge_) {
    while (absorbed.members != kNoItem) relabel_oldest(absorbed, into, relabelled);
    release(from);
  } else {
    absorbed.parent = into;
    parts_[into].insert(from);
    waiting_.push_back(from);
  }
}

bool Forest::absorb(size_t limit, std::vector<ItemId>& relabelled) {
  const SetId id = waiting_.front();
  Set& part = sets_[index(id)];
  for (; limit > 0 && part.members != kNoItem; --limit) {
    relabel_oldest(part, part.parent, relabelled);
  }
  if (part.members != kNoItem) return false;
  if (const auto siblings = parts_.find(part.parent); siblings != parts_.end()) {
    siblings->second.erase(id);
    if (siblings->second.empty()) parts_.erase(siblings);
  }
  waiting_.pop_front();
  release(id);
  return true;
}

void Forest::relabel_oldest(Set& from, SetId into, std::vector<ItemId>& relabelled) {
  const ItemId item = trees_.take_oldest(from.members);
  trees_.insert(sets_[index(into)].members, item, birth(item), into);
  relabelled.push_back(item);
}

void Forest::members(SetId id, Birth from, size_t limit, std::vector<ItemId>& result) const {
  result.clear();
  trees_.list(sets_[index(id)].members, from, UINT64_MAX, limit, result);
  const auto parts = parts_.find(id);
  if (parts == parts_.end() || limit == 0) return;
  for (const SetId part : parts->second) {
    const size_t found = result.size();
    const Birth until = found == limit ? birth(result.back()) : UINT64_MAX;
    trees_.list(sets_[index(part)].members, from, until, limit, result);
    std::ranges::inplace_merge(result, result.begin() + found, {},
                               [&](ItemId item) { return birth(item); });
    result.resize(std::min(result.size(), limit));
  }
}

}  // namespace uf

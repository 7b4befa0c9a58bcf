#include "libuf/sets/forest.h"

#include <algorithm>
#include <queue>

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
  const SetId label = trees_.label(item);
  Set& set = sets_[index(id)];
  if (label != id) unlist_part(label);
  trees_.erase(sets_[index(label)].members, item);
  if (label != id) list_part(label);
  if (--set.size == 0) {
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
    for (const auto& [born, part] : parts.mapped()) sets_[index(part)].parent = into;
    parts_[into].merge(parts.mapped());
  }
  if (absorbed.size <= largest_eager_merge_) {
    while (absorbed.members != kNoItem) relabel_oldest(absorbed, into, relabelled);
    release(from);
  } else {
    absorbed.parent = into;
    list_part(from);
    waiting_.push_back(from);
  }
}

bool Forest::absorb(size_t limit, std::vector<ItemId>& relabelled) {
  const SetId part = waiting_.front();
  absorb_part(part, limit, relabelled);
  if (sets_[index(part)].members != kNoItem) return false;
  waiting_.pop_front();
  release(part);
  return true;
}

void Forest::absorb_before(SetId set, Birth from, std::vector<ItemId>& relabelled) {
  const Parts& parts = parts_of(set);
  size_t searches = std::distance(parts.begin(), parts.lower_bound(from));
  while (searches > 0) searches -= absorb_part(parts_of(set).begin()->second, searches, relabelled);
}

size_t Forest::absorb_part(SetId id, size_t limit, std::vector<ItemId>& relabelled) {
  Set& part = sets_[index(id)];
  size_t count = 0;
  unlist_part(id);
  for (; count < limit && part.members != kNoItem; ++count) {
    relabel_oldest(part, part.parent, relabelled);
  }
  list_part(id);
  return count;
}

const Forest::Parts& Forest::parts_of(SetId set) const {
  static const Parts kNone;
  const auto found = parts_.find(set);
  return found == parts_.end() ? kNone : found->second;
}

void Forest::list_part(SetId id) {
  const Set& part = sets_[index(id)];
  if (part.members != kNoItem) parts_[part.parent].emplace(birth(trees_.oldest(part.members)), id);
}

void Forest::unlist_part(SetId id) {
  const Set& part = sets_[index(id)];
  if (part.members == kNoItem) return;
  const auto siblings = parts_.find(part.parent);
  siblings->second.erase(birth(trees_.oldest(part.members)));
  if (siblings->second.empty()) parts_.erase(siblings);
}

void Forest::relabel_oldest(Set& from, SetId into, std::vector<ItemId>& relabelled) {
  const ItemId item = trees_.take_oldest(from.members);
  trees_.insert(sets_[index(into)].members, item, birth(item), into);
  relabelled.push_back(item);
}

// Merges the trees of the set and its parts. A part is opened only when the listing reaches it.
void Forest::members(SetId id, Birth from, size_t limit, std::vector<ItemId>& result) const {
  constexpr Birth kNever = UINT64_MAX;
  result.clear();
  const Parts& parts = parts_of(id);
  if (parts.empty()) return trees_.list(sets_[index(id)].members, from, kNever, limit, result);

  using OpenTree = std::pair<Birth, ItemId>;  // The next birth that it has to list, and its root.
  std::priority_queue<OpenTree, std::vector<OpenTree>, std::greater<>> open;
  const auto open_at = [&](ItemId root, Birth start) {
    const ItemId next = trees_.oldest(root, start);
    if (next != kNoItem) open.emplace(birth(next), root);
  };
  auto unopened = parts.begin();
  const auto next_open = [&] { return open.empty() ? kNever : open.top().first; };
  const auto next_unopened = [&] { return unopened == parts.end() ? kNever : unopened->first; };

  open_at(sets_[index(id)].members, from);
  while (result.size() < limit) {
    for (; next_unopened() < next_open(); ++unopened) {
      open_at(sets_[index(unopened->second)].members, from);
    }
    if (open.empty()) return;
    const auto [start, root] = open.top();
    open.pop();
    const Birth until = std::min(next_open(), next_unopened());
    trees_.list(root, start, until, limit - result.size(), result);
    open_at(root, until);
  }
}

}  // namespace uf

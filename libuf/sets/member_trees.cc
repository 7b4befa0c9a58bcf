#include "libuf/sets/member_trees.h"

namespace uf {
namespace {

// A bijection that scatters consecutive ids, so priorities are distinct and need no storage.
uint32_t priority(ItemId item) {
  uint32_t mixed = index(item) * 0x9E3779B1U;
  mixed = (mixed ^ (mixed >> 15)) * 0x85EBCA77U;
  return mixed ^ (mixed >> 13);
}

}  // namespace

void MemberTrees::insert(ItemId& root, ItemId item, Birth born, SetId label) {
  Links& added = links_.grow_to(index(item));
  added = {label, kNoItem, kNoItem, static_cast<uint32_t>(born)};
  if (born >> 32 != 0 || index(item) < high_halves_.size()) {
    high_halves_.grow_to(index(item)) = born >> 32;
  }
  ItemId* place = &root;
  while (*place != kNoItem && priority(*place) > priority(item)) {
    place = born < birth(*place) ? &links(*place).older : &links(*place).younger;
  }
  // The subtree that stood here is cut in two, to become the item's children.
  ItemId* older = &added.older;
  ItemId* younger = &added.younger;
  for (ItemId rest = *place; rest != kNoItem;) {
    if (birth(rest) < born) {
      *older = rest;
      older = &links(rest).younger;
      rest = *older;
    } else {
      *younger = rest;
      younger = &links(rest).older;
      rest = *younger;
    }
  }
  *older = *younger = kNoItem;
  *place = item;
}

void MemberTrees::erase(ItemId& root, ItemId item) {
  ItemId* place = &root;
  while (*place != item) {
    place = birth(item) < birth(*place) ? &links(*place).older : &links(*place).younger;
  }
  // Its two subtrees are zipped together in its place.
  ItemId older = links(item).older;
  ItemId younger = links(item).younger;
  while (older != kNoItem && younger != kNoItem) {
    if (priority(older) > priority(younger)) {
      *place = older;
      place = &links(older).younger;
      older = *place;
    } else {
      *place = younger;
      place = &links(younger).older;
      younger = *place;
    }
  }
  *place = older != kNoItem ? older : younger;
  links(item).label = kNoSet;
}

ItemId MemberTrees::take_oldest(ItemId& root) {
  ItemId* place = &root;
  while (links(*place).older != kNoItem) place = &links(*place).older;
  const ItemId oldest = *place;
  *place = links(oldest).younger;
  return oldest;
}

ItemId MemberTrees::oldest(ItemId root, Birth from) const {
  ItemId found = kNoItem;
  while (root != kNoItem) {
    const bool qualifies = birth(root) >= from;
    if (qualifies) found = root;
    root = qualifies ? links_[index(root)].older : links_[index(root)].younger;
  }
  return found;
}

void MemberTrees::list(ItemId root, Birth from, Birth until, size_t limit,
                       std::vector<ItemId>& result) const {
  for (; root != kNoItem && limit > 0; root = links_[index(root)].younger) {
    if (birth(root) < from) continue;
    const size_t before = result.size();
    list(links_[index(root)].older, from, until, limit, result);
    limit -= result.size() - before;
    if (limit == 0 || birth(root) >= until) return;
    result.push_back(root);
    --limit;
  }
}

}  // namespace uf

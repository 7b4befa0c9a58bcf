// The editor's writes that concern a pair of keys, and join nothing.

#include "libuf/base/text.h"
#include "router/catalog/editor.h"
#include "router/catalog/guards.h"

namespace uf {

bool Editor::forbid(Keys pair, Items found) {
  std::array<ItemId, 2> items{found[0], found[1]};
  for (size_t i = 0; i < 2; ++i) {
    check_key(pair[i]);
    if (items[i] == kNoItem) check_not_denied(settings_, pair[i]);
  }
  if (pair[0] == pair[1]) fail("{} cannot be kept apart from itself", quote(pair[0]));
  if (catalog_.are_together(items[0], items[1])) {
    fail("{} and {} are in one set; part them first, with UF.RETRACT or UF.SPLIT", quote(pair[0]),
         quote(pair[1]));
  }
  std::array partners{partners_with_room(items[0], items[1]),
                      partners_with_room(items[1], items[0])};
  for (size_t i = 0; i < 2; ++i) {
    if (items[i] == kNoItem)
      items[i] = create(pair[i], loads_.lightest_with_planned_room(), std::nullopt);
  }
  bool changed = false;
  for (size_t i = 0; i < 2; ++i) {
    const Birth birth = catalog_.forest().birth(items[1 - i]);
    partners[i].insert(std::ranges::upper_bound(partners[i], birth), birth);
    changed |= set_partners(items[i], partners[i]);
  }
  if (changed) ++entry_.rule_state().forbidden_pairs;
  return changed;
}

// The item's partners other than the newcomer. One that is erased stays on the list, where it does
// no harm, until its room is needed and the catalog can tell.
std::vector<Birth> Editor::partners_with_room(ItemId item, ItemId newcomer) const {
  if (item == kNoItem) return {};
  std::vector<Birth> partners = decode_births(catalog_.forbidden(item));
  if (newcomer != kNoItem && std::erase(partners, catalog_.forest().birth(newcomer)) > 0)
    return partners;
  if (partners.size() < kMaxForbiddenPerKey) return partners;
  std::erase_if(partners, [&](Birth birth) { return catalog_.has_item_born_at(birth) == false; });
  if (partners.size() < kMaxForbiddenPerKey) return partners;
  fail(ErrorKind::kLimit, "{} is in {} forbidden pairs, which is the most; try --max-per-set",
       quote(catalog_.keys().key(item)), kMaxForbiddenPerKey);
}

bool Editor::allow(Items pair) {
  if (pair[0] == kNoItem || pair[1] == kNoItem) return false;
  bool changed = false;
  for (size_t i = 0; i < 2; ++i) {
    std::vector<Birth> partners = decode_births(catalog_.forbidden(pair[i]));
    std::erase(partners, catalog_.forest().birth(pair[1 - i]));
    changed |= set_partners(pair[i], partners);
  }
  if (changed) entry_.rule_state().end_pair();
  return changed;
}

void Editor::end_pairs_of(ItemId item) {
  for (const Birth partner : decode_births(catalog_.forbidden(item))) {
    if (catalog_.has_item_born_at(partner) == true) entry_.rule_state().end_pair();
  }
}

bool Editor::set_partners(ItemId item, const std::vector<Birth>& partners) {
  const std::string encoded = encode_births(partners);
  if (encoded == catalog_.forbidden(item)) return false;
  rules_.leave(item);
  catalog_.set_forbidden(item, encoded);
  rules_.enter(item);
  return true;
}

bool Editor::restore_edge(Items pair, const UnionNote& note, uint64_t milliseconds) {
  if (entry_.counters().edges.are_recorded())
    fail("edges can be restored only before the store begins to record its own");
  if (pair[0] == pair[1] || !catalog_.are_together(pair[0], pair[1])) return false;
  entry_.edge_state().stage = EdgeState::Stage::kBeingRestored;
  edges_.assign(1, {pair[0], pair[1], note.score});
  recorder_.record(edges_, note.label, milliseconds);
  return true;
}

}  // namespace uf

#pragma once

#include "router/cache/needs.h"

// Reading a page that Cache::prepare has just found ready, with the load that it used, if any. Each
// returns the birth at which the next page starts, or 0 after the last.
namespace uf {

inline Birth list_members(Catalog& catalog, const Load* load, SetId set, Needs::Page page,
                          std::vector<ItemId>& items) {
  catalog.page_of_members(set, page.from, page.count + 1, items);
  // From there on, some members may be absent.
  const Birth known_until = load != nullptr ? load->covered_until(page.from) : UINT64_MAX;
  std::erase_if(items, [&](ItemId item) { return catalog.forest().birth(item) >= known_until; });
  if (items.size() <= page.count) return known_until == UINT64_MAX ? 0 : known_until;
  const Birth next = catalog.forest().birth(items.back());
  items.pop_back();
  return next;
}

// Goes through all items by birth, while `visit` returns true.
Birth visit_items(const Catalog& catalog, const Load* load, Needs::Page page, const auto& visit) {
  const auto visit_in_page = [&](ItemId item) { return page.count-- > 0 && visit(item); };
  if (!catalog.order().is_in_gap(page.from)) return catalog.order().visit(page.from, visit_in_page);
  const Birth until = std::min(load->listed_until(page.from).value(), catalog.order().gap_end());
  const std::vector<ItemId> items = load->listed(page.from, until);
  const auto left_out = std::ranges::find_if_not(items, visit_in_page);
  return left_out == items.end() ? until : catalog.forest().birth(*left_out);
}

}  // namespace uf

// The commands that take keys out of their sets by name. If the store records edges, their sets
// are held, and are mended in the same change.

#include "router/catalog/guards.h"
#include "router/commands/handlers.h"
#include "router/graph/mending.h"

namespace uf::commands {
namespace {

bool has_edges_to_mend(const Holds& holds) {
  return holds.with().entry.counters().edges.are_recorded();
}

Job<Reply> split_and_mend(std::shared_ptr<Hold> hold, std::vector<ItemId> items) {
  const Catalog& catalog = hold->with().catalog;
  Rework rework;
  rework.part_ends.push_back(items.size());
  rework.leaving = std::move(items);
  const Leavers leavers{rework.leaving};
  co_await plan_mending(*hold, catalog.set_of(rework.leaving[0]), leavers, rework);
  co_await carry_out(rework, hold->with(), hold->pace());
  co_return Reply::string(catalog.keys().key(rework.leaving[0]));
}

Job<Reply> erase_and_mend(std::shared_ptr<Hold> hold, std::vector<ItemId> items) {
  const Catalog& catalog = hold->with().catalog;
  Rework rework;
  std::map<SetId, std::vector<ItemId>> by_set;
  std::unordered_set<ItemId> seen;
  for (const ItemId item : items) {
    if (item == kNoItem || !seen.insert(item).second) continue;
    rework.erased.push_back(item);
    by_set[catalog.set_of(item)].push_back(item);
  }
  for (const auto& of_set : by_set) {
    const Leavers leavers{of_set.second, /*are_erased=*/true};
    if (leavers.items.size() < catalog.forest().size(of_set.first))
      co_await plan_mending(*hold, of_set.first, leavers, rework);
  }
  co_await carry_out(rework, hold->with(), hold->pace());
  co_return Reply::integer(std::ssize(rework.erased));
}

// The oldest goes last, so the set is never renamed.
Job<Reply> erase_members(std::shared_ptr<Hold> hold, SetId set, bool is_dry_run) {
  if (const std::optional<Error> refusal = hold->refusal_of_members(set)) throw Error(*refusal);
  Rework rework;
  co_await hold->list_members(set, rework.erased);
  std::ranges::reverse(rework.erased);
  if (!is_dry_run) co_await carry_out(rework, hold->with(), hold->pace());
  co_return Reply::integer(std::ssize(rework.erased));
}

}  // namespace

Reply split(Call& call, Holds& holds) {
  const GraphWiring& with = holds.with();
  std::vector<ItemId> items = with.editor.check_split(call.keys, call.items);
  if (items.size() < with.catalog.forest().size(with.catalog.set_of(items[0]))) {
    if (has_edges_to_mend(holds))
      return call.answer_with(split_and_mend(call.hold, std::move(items)), with);
    Pace pace = Pace::unbroken();
    with.editor.split(items, pace).run_unbroken();
  }
  return Reply::string(with.catalog.keys().key(items[0]));
}

Reply erase(Call& call, Holds& holds) {
  std::ranges::for_each(call.keys, check_key);
  if (has_edges_to_mend(holds)) {
    for (size_t i = 0; i < call.keys.size(); ++i) {
      if (call.items[i] == kNoItem) call.hold->keep_missing(call.keys[i]);
    }
    return call.answer_with(erase_and_mend(call.hold, {call.items.begin(), call.items.end()}),
                            holds.with());
  }
  int64_t erased = 0;
  for (const ItemId item : call.items) erased += holds.with().editor.erase(item) ? 1 : 0;
  return Reply::integer(erased);
}

Reply erase_set(Call& call, Holds& holds) {
  check_key(call.keys[0]);
  const bool is_dry_run = call.is_dry_run(1);
  if (call.items[0] == kNoItem) return Reply::integer(0);
  const SetId set = holds.with().catalog.set_of(call.items[0]);
  return call.answer_with(erase_members(call.hold, set, is_dry_run), holds.with());
}

}  // namespace uf::commands

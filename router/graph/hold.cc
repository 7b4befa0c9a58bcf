#include "router/graph/hold.h"

#include "libuf/base/text.h"
#include "router/cache/listing.h"

namespace uf {

Hold::Hold(const GraphWiring& wiring, std::vector<SetId> sets, const Wants& wants)
    : with_(wiring),
      sets_(std::move(sets)),
      wants_(wants),
      pace_(wiring.tuning.graph_step_work),
      first_later_birth_(wiring.entry.counters().next_serial) {}

// A large set is counted before its members are pinned, so that it need not fit in memory.
Job<> Hold::load(std::vector<std::string> keys_ahead) {
  Catalog& catalog = with_.catalog;
  for (const SetId set : sets_) catalog.pin(set, /*with_members=*/with_.rules.is_small(set));
  if (catalog.absent().items() > 0) co_await bring_in_small_sets(std::move(keys_ahead));
  for (const SetId set : sets_) {
    if (wants_.tallies && !with_.rules.has_tally(set)) co_await count(set);
  }
  if (!wants_.members) co_return;
  std::ranges::copy_if(sets_, std::back_inserter(sets_to_load_), [&](SetId set) {
    return !wants_.only_unmended || with_.awaits_mending(set);
  });
  for (const SetId set : sets_to_load_) catalog.pin(set, /*with_members=*/true);
  for (const SetId set : sets_to_load_) {
    if (admit(set) && catalog.has_absent_members(set)) co_await bring_in_members(set);
  }
  if (wants_.edges) co_await load_edges();
}

// Many at once, where walking them would take a request for each.
Job<> Hold::bring_in_small_sets(std::vector<std::string> keys_ahead) {
  const Catalog& catalog = with_.catalog;
  std::vector<std::string> keys;
  for (const SetId set : sets_) {
    if (catalog.has_absent_members(set)) keys.emplace_back(catalog.name(set));
  }
  const size_t own_count = keys.size();
  std::ranges::move(keys_ahead, std::back_inserter(keys));
  for (size_t next = 0; next < own_count;) {
    Needs needs;
    for (size_t members = 0; next < keys.size() && members < with_.tuning.fetch_items; ++next) {
      const ItemId item = catalog.find(keys[next]);
      if (item == kNoItem || !catalog.has_absent_members(catalog.set_of(item))) continue;
      const size_t size = catalog.forest().size(catalog.set_of(item));
      if (size > with_.tuning.largest_uncached_tally) continue;
      needs.member_pages.emplace_back(keys[next], Needs::Page{0, size});
      members += size;
    }
    std::shared_ptr<Load> load;
    try {
      co_await load_into_cache(with_.cache, needs, load);
    } catch (const Error&) {
      co_return;  // It may have failed for a key ahead. If not, the walk will fail too.
    }
  }
}

Job<> Hold::walk(SetId set, const VisitPage& visit) {
  const std::string name(with_.catalog.name(set));
  std::vector<ItemId> items;
  Needs::Page page{0, with_.tuning.fetch_items};
  do {
    Needs needs;
    needs.member_pages.emplace_back(name, page);
    std::shared_ptr<Load> load;
    co_await load_into_cache(with_.cache, needs, load);
    page.from = uf::list_members(with_.catalog, load.get(), set, page, items);
    if (!visit(items)) co_return;
    if (pace_.step_ends_after(items.size())) co_yield Progress::kBusy;
  } while (page.from != 0);
}

Job<> Hold::count(SetId set) {
  const uint64_t version = with_.rules.version();
  Rules::Tally tally;
  const VisitPage count_page = [&](Items items) {
    for (const ItemId item : items) with_.rules.count(item, tally);
    return true;
  };
  co_await walk(set, count_page);
  if (version == with_.rules.version()) with_.rules.remember(set, std::move(tally));
}

// Only now do the keys' lengths show.
Job<> Hold::bring_in_members(SetId set) {
  const VisitPage weigh_page = [&](Items items) {
    for (const ItemId item : items) bytes_ += with_.catalog.keys().key(item).size();
    if (bytes_ > with_.tuning.command_bytes) refuse(set, "");
    return !is_refused(set);
  };
  co_await walk(set, weigh_page);
}

bool Hold::admit(SetId set) {
  const size_t size = with_.catalog.forest().size(set);
  if (wants_.edges && !wants_.only_page && size - 1 > with_.tuning.most_set_edges) {
    refuse(set, fmt::format("has {} keys, and so more than the {} edges that this command can read",
                            size, with_.tuning.most_set_edges));
  } else if (size > 1 && bytes_ + size * kBytesPerMember > with_.tuning.command_bytes) {
    refuse(set, "");
  } else {
    bytes_ += size * kBytesPerMember;
  }
  return !is_refused(set);
}

// With no reason, it is for want of memory.
void Hold::refuse(SetId set, const std::string& reason) {
  refusals_[with_.catalog.forest().tag(set)] =
      reason.empty() ? fmt::format(
                           "needs more than the {} MiB of the router's memory that one "
                           "command may take; raise --memory-mib",
                           with_.tuning.command_bytes >> 20)
                     : reason + "; UF.SPLIT can make it smaller";
}

Error Hold::refusal(SetId set) const {
  const auto known = refusals_.find(with_.catalog.forest().tag(set));
  return {ErrorKind::kLimit,
          fmt::format("the set of {} {}", quote(with_.catalog.name(set)),
                      known != refusals_.end()
                          ? known->second
                          : "is more than this transaction may read; send the command by itself")};
}

std::optional<Error> Hold::refusal_of_members(SetId set) const {
  const bool fits =
      with_.catalog.forest().size(set) * kBytesPerMember <= with_.tuning.command_bytes;
  if (fits && !with_.catalog.has_absent_members(set)) return {};
  return refusal(set);
}

Job<> Hold::list_members(SetId set, std::vector<ItemId>& items) {
  const size_t count = with_.tuning.graph_step_work;
  std::vector<ItemId> page;
  for (Birth from = 0;; from = with_.catalog.forest().birth(page.back()) + 1) {
    with_.catalog.page_of_members(set, from, count, page);
    items.insert(items.end(), page.begin(), page.end());
    if (pace_.step_ends_after(page.size())) co_yield Progress::kBusy;
    if (page.size() < count) co_return;
  }
}

}  // namespace uf

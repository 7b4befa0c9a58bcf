#include "router/graph/tour.h"

#include "router/cache/listing.h"

namespace uf {

Job<std::shared_ptr<Hold>> Tour::next() {
  const GraphWiring& with = holds_.with();
  size_t most_sets = SIZE_MAX;
  while (true) {
    co_yield Progress::kBusy;
    while (with.commits.congested() || with.cache.writers_must_wait()) co_yield Progress::kWaiting;
    Needs needs;
    needs.key_pages.push_back({cursor_, with.tuning.fetch_items});
    std::shared_ptr<Load> load;
    co_await load_into_cache(with.cache, needs, load);
    std::vector<SetId> sets;
    const Birth end = choose_sets(load.get(), needs.key_pages[0], most_sets, sets);
    std::shared_ptr<Hold> hold = holds_.take(std::move(sets), wants_);
    load.reset();
    if (hold) {
      co_await hold->load();
      // A set may have been left out only because the others had taken the memory.
      if (hold->has_refusals() && hold->sets().size() > 1) {
        most_sets = hold->sets().size() / 2;
        continue;
      }
      cursor_ = end;
      is_over_ = end == 0;
      co_return std::move(hold);
    }
    for (const uint64_t seen = holds_.releases(); holds_.releases() == seen;)
      co_yield Progress::kWaiting;
  }
}

// A set that is large or held by someone else is taken by itself, or with those that follow it.
Birth Tour::choose_sets(const Load* load, Needs::Page page, size_t most_sets,
                        std::vector<SetId>& sets) const {
  const GraphWiring& with = holds_.with();
  const Forest& forest = with.catalog.forest();
  const size_t most_members = std::min(with.tuning.edge_lookup_items,
                                       with.tuning.command_bytes / Hold::kBytesPerMember / 4);
  size_t members = 0;
  return visit_items(with.catalog, load, page, [&](ItemId item) {
    const SetId set = forest.find(item);
    const bool is_of_no_interest =
        forest.size(set) == 1 && !(wants_.edges && with.awaits_mending(set));
    if (forest.oldest(set) != item || is_of_no_interest) return true;
    members += forest.size(set);
    if (!sets.empty() &&
        (members > most_members || sets.size() == most_sets || holds_.is_held(set)))
      return false;
    sets.push_back(set);
    return true;
  });
}

}  // namespace uf

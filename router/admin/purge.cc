#include "router/admin/purge.h"

namespace uf {
namespace {

std::vector<std::string> out_of_reach(const Settings& settings) {
  std::vector<std::string> places = {
      "backups, exports, rejects files, saved logs, and what the feed's consumers have copied",
      "the directories of nodes that have left, and any folder named damaged-* in a node's",
      "labels of edges, and what programs other than dedup have put in the index",
      "the free blocks of the disks, and their snapshots"};
  if (!settings.deny_keys.empty())
    places.emplace_back("the keys of --deny-key, which stay in the store's options");
  return places;
}

}  // namespace

Job<Purge::Result> Purge::run(bool is_dry_run) {
  Result result{.out_of_reach = out_of_reach(store_.config.settings)};
  Position first_to_keep = 0;
  if (is_dry_run) {
    const uint64_t append = store_.commits.barrier(false);
    while (store_.commits.appends_done() < append) co_yield Progress::kWaiting;
  } else {
    do {
      co_await settle();
    } while (store_.changing_nodes);
    check_replicas();
    clear_foreign_buckets();
    first_to_keep = store_.commits.checkpoint();
    co_await settle();
  }
  result.feed_start = store_.feed.end_of_deletions();
  result.events_dropped = result.feed_start - store_.feed.begin();
  if (is_dry_run) co_return std::move(result);
  store_.feed.drop_before(result.feed_start);
  co_await scrub_journal(first_to_keep, result);
  co_await scrub_nodes();
  co_return std::move(result);
}

// Afterwards the nodes keep no record of earlier departures, which hold keys and values.
Job<> Purge::settle() {
  for (PatientSettling settling(store_); !settling.poll();) co_yield Progress::kWaiting;
}

// A handover that was cut short may have left a node with copies of buckets that are not its own.
void Purge::clear_foreign_buckets() {
  for (const NodeId node : store_.config.node_ids()) {
    for (uint16_t bucket = 0; bucket < kIndexBuckets; ++bucket) {
      if (store_.config.index_owners[bucket] != node)
        store_.entry.add(node, {.kind = Effect::Kind::kIndexClear, .bucket = bucket});
    }
  }
}

Job<> Purge::scrub_journal(Position entries_below, Result& result) {
  while (true) {
    const auto outcome = std::make_shared<std::optional<JournalScrub>>();
    store_.commits.scrub_journal(entries_below,
                                 [outcome](JournalScrub scrub) { *outcome = std::move(scrub); });
    while (!*outcome) co_yield Progress::kWaiting;
    const JournalScrub& scrub = **outcome;
    if (!scrub.failure.empty()) fail(ErrorKind::kUnavailable, "{}", scrub.failure);
    if (!scrub.needs_later_trim) {
      result.out_of_reach.insert(result.out_of_reach.end(), scrub.out_of_reach.begin(),
                                 scrub.out_of_reach.end());
      co_return;
    }
    store_.commits.checkpoint();
    co_await settle();
  }
}

// A purge that is under way takes over the later demand, which covers its own.
Job<> Purge::scrub_nodes() {
  ClusterState& cluster = store_.cluster.state();
  std::shared_ptr<ScrubDemand> demand = cluster.scrub.lock();
  if (!demand) cluster.scrub = demand = std::make_shared<ScrubDemand>();
  *demand = {store_.environment.random(), cluster.progress.durable_everywhere};
  const auto is_done = [&](const auto& node) {
    return std::ranges::all_of(node.second.replicas, [&](const auto& replica) {
      return replica->reported().scrubbed == demand->id;
    });
  };
  while (!std::ranges::all_of(store_.cluster.nodes(), is_done)) {
    check_replicas();
    // Nodes wait for a backup that is under way, but not for one whose client is gone.
    store_.snapshots.close_unused_for(store_.tuning.settle_patience);
    co_yield Progress::kWaiting;
  }
}

void Purge::check_replicas() const {
  const Time now = store_.environment.now();
  for (const auto& [id, node] : store_.cluster.nodes()) {
    for (const auto& replica : node.replicas) {
      const bool is_out = replica->state() != Replica::State::kRefilling && !replica->serves() &&
                          now - replica->last_served() > store_.tuning.settle_patience;
      if (!is_out && !replica->is_damaged()) continue;
      fail(ErrorKind::kUnavailable,
           "node {} at {} cannot be purged, so repeat this once it is mended or replaced: {}",
           index(id), replica->address(), is_out ? replica->problem() : replica->reported().damage);
    }
  }
}

}  // namespace uf

#include "router/store/store.h"

namespace uf {

Store::Store(NodeNetwork& network, Journal& journal, Config stored, const Counters& counters,
             const Claim& claim, Position trimmed, Position latest)
    : network(network),
      environment(network.environment),
      tuning(network.tuning),
      config(std::move(stored)),
      entry(counters, latest + 1),
      placement(config.placement_options(), counters.placement),
      loads(placement),
      index(config, entry),
      catalog(entry, loads, index, tuning.largest_eager_merge, environment.random()),
      rules(config.settings, tuning, catalog, entry),
      editor({environment, config.settings, catalog, rules, placement, loads, entry}),
      feed(counters.next_event),
      cluster(network, claim, trimmed),
      commits({environment, tuning, journal, config, catalog, placement, loads, entry, feed,
               cluster,
               [this](Position position) { return is_loaded ? mover.retagged(position) : 0; }}),
      cache({environment, tuning, config, catalog, rules, placement, index, entry, feed, commits}),
      mover(network, config, catalog, placement, loads, entry, commits, cache),
      jobs(environment, tuning, entry, commits, mover),
      holds({environment, tuning, config.settings, catalog, rules, editor, entry, commits, cache,
             jobs, graph_counts, mended_early}),
      upkeep(holds),
      snapshots(network, config, cluster, commits) {
  loads.set_active(config.active_nodes());
  for (const NodeConfig& node : config.nodes) cluster.set_replicas(node.id, node.replicas);
}

bool Store::poll() {
  for (const auto& [id, node] : cluster.nodes()) loads.set_down(id, node.furthest() == nullptr);
  hurry_ = false;
  if (!jobs.has_sole_charge()) holds.poll();
  bool busy = jobs.poll(clients_are_quick(environment.now()));
  bool makes_room = false;
  if (!jobs.has_sole_charge()) {
    busy |= tasks.poll();
    upkeep.poll();
    snapshots.close_unused_for(tuning.snapshot_lifetime);
    busy |= step_mover();
    makes_room = cache.make_room(mover.idle());
  }
  // While there is more to move, syncing early would only make the nodes rewrite pages more often.
  cluster.state().hurry = hurry_ && !busy && !mover_rests();
  commits.poll();
  cluster.poll();
  return busy || makes_room;
}

// While clients get quick replies, the mover and the cache's background work rest between their
// steps, and so do the journal and the nodes. That leaves the processors to those clients.
bool Store::step_mover() {
  const Time started = environment.now();
  if (started >= mover_rests_until_) {
    mover_rests_until_ = {};
    bool has_more = mover.step(hurry_ || cache.writers_must_wait(), clients_are_quick(started));
    has_more = has_more || (!hurry_ && cache.step_in_background());
    if (!has_more || !clients_are_quick(started)) return has_more;
    const Time now = environment.now();
    mover_rests_until_ = now + std::clamp(tuning.rest_per_work * (now - started),
                                          tuning.shortest_rest, tuning.longest_rest);
  }
  environment.wake_at(mover_rests_until_);
  return false;
}

}  // namespace uf

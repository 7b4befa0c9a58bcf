#include "tests/simulation/scenario.h"

namespace uf::simulation {
namespace {

// Limits so small that a few hundred requests run into all of them.
Tuning draw_tuning(Random& random) {
  const auto size = [&](std::initializer_list<size_t> sizes) { return random.one_of(sizes); };
  // Most runs have room for a few sets at most.
  const size_t cache_bytes = size({0, 300, 300, 1000, 1000, 2500, 1'000'000});
  return {
      .entry_bytes = size({1, 60, 1000}),
      .uncommitted_bytes = size({500, 5'000, 100'000}),
      .unsynced_bytes = size({8'000, 30'000, 1'000'000}),
      .backlog_bytes = size({20'000, 60'000, 1'000'000}),
      .checkpoint_bytes = size({1, 10'000}),
      .checkpoint_delay = random.between(2ms, 40ms),
      .longest_gathering = random.between(0ms, 3ms),
      .trim_interval = random.between(0ms, 20ms),
      .reopen_delay = random.between(1ms, 20ms),
      .feed_bytes_per_mib = size({20, 200, 100'000}),
      .request_bytes = size({100, 1000, 100'000}),
      .eager_bytes = size({1, 100, 100'000}),
      .prompt_bytes = size({300, 1'000'000}),
      .scan_page_bytes = size({30, 200, 100'000}),
      .sync_interval = random.between(3ms, 60ms),
      .heartbeat_interval = random.between(20ms, 60ms),
      .node_timeout = random.between(10ms, 60ms),
      .reconnect_delay = random.between(3ms, 15ms),
      .read_patience = random.between(1ms, 30ms),
      .settle_patience = random.between(20ms, 100ms),
      .replica_patience = random.between(5ms, 100ms),
      .buckets_per_handover = size({400, 1024}),
      .cache_bytes = cache_bytes,
      .most_cache_bytes = cache_bytes + size({100, 2000, 100'000, 100'000}),
      .filter_bytes = size({0, 64}),
      .fetch_items = size({1, 3, 100}),
      .write_back_items = size({1, 4, 100}),
      .first_most_dirty = size({0, 10, 1000}),
      .most_dirty = size({0, 5}),
      .quiet_span = random.between(1ms, 30ms),
      .quiet_changes = size({0, 1000}),
      .first_serial = size({1, 4070, (size_t{1} << 32) - 20}),
      .largest_uncached_tally = static_cast<uint32_t>(size({1, 3, 32})),
      .graph_step_work = size({1, 5, 1000}),
      .edge_lookup_items = size({1, 3, 1000}),
      .largest_eager_rework = size({0, 3, 1000}),
      .hold_patience = random.between(2ms, 50ms),
      .tour_delay = random.between(1ms, 50ms),
      .largest_eager_merge = static_cast<uint32_t>(size({0, 2, 32})),
      .step_items = size({1, 3, 8, 256}),
      .chunk_items = size({1, 8, 256}),
      .chunk_bytes = size({1, 64, 100'000}),
      .sweep_delay = random.between(1ms, 40ms),
      .shortest_rest = random.between(1us, 2ms),
  };
}

}  // namespace

Scenario::Scenario(Random& random)
    : nodes(random.one_of<size_t>({1, 2, 2, 3, 3, 4, 5})),
      replicas(random.one_of<size_t>({1, 1, 1, 2, 2, 3})),
      routers(random.one_of<size_t>({1, 1, 2})),
      clients(random.between(1, 4)),
      keys(random.one_of<size_t>({6, 20, 40, 80})),
      groups(random.between(1, 2 * nodes + 2)),
      requests(random.between(40, 300)),
      pause(random.one_of<Time>({3ms, 10ms, 25ms})),
      may_refuse(random.one_in(4)),
      rebuild(random.one_of({Rebuild::kNone, Rebuild::kNone, Rebuild::kNone, Rebuild::kSettled,
                             Rebuild::kUnsettled})),
      may_have_rules(random.one_in(3)),
      may_keep_edges(random.one_in(2)),
      tuning(draw_tuning(random)) {
  for (const char* name : kOptionNames) options[name] = draw_option(random, *this, name);
  if (random.one_in(3)) options["keep-edges"] = "false";
}

std::string Scenario::text() const {
  std::string text = fmt::format("{} nodes of {} replicas, {} routers, {} clients, {} keys", nodes,
                                 replicas, routers, clients, keys);
  text += fmt::format(", a cache of {} to {} bytes", tuning.cache_bytes, tuning.most_cache_bytes);
  for (const auto& [name, value] : options) text += fmt::format(", {} {}", name, value);
  return text;
}

std::string draw_option(Random& random, const Scenario& scenario, std::string_view name) {
  if (name == "epsilon") return random.one_of({"0.01", "0.1", "0.25", "0.49", "0.9"});
  if (name == "reserve")
    return std::to_string(scenario.keys * random.one_of<size_t>({0, 0, 1, 1, 2, 2, 4}) / 2);
  if (name == "policy")
    return random.one_of({"adaptive", "adaptive", "paper", "paper-exact", "small-large-rebalance"});
  if (name == "oversize") return scenario.may_refuse && !random.one_in(4) ? "refuse" : "spread";
  if (name == "max-set-size") return random.one_in(6) ? std::to_string(random.between(2, 20)) : "0";
  if (name == "keep-edges") return scenario.may_keep_edges ? "true" : "false";
  if (name == "max-per-set")
    return scenario.may_have_rules ? random.one_of({"", "u=1", "u=3"}) : "";
  return random.one_in(6) ? "500" : "0";
}

}  // namespace uf::simulation

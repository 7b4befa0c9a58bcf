#include <nlohmann/json.hpp>

#include "router/commands/handlers.h"

namespace uf::commands {
namespace {

using Json = nlohmann::ordered_json;

std::string problem_of(const Replica& replica) {
  const std::string& damage = replica.reported().damage;
  const std::string& problem = replica.problem();
  if (problem.find(damage) != std::string::npos) return problem;
  return (problem.empty() ? "" : problem + "; ") + "it is damaged: " + damage;
}

Json describe_replica(const Replica& replica, const Cluster::Node& node, Position committed) {
  static constexpr auto kStates =
      std::to_array({"connecting", "down", "refused", "stale", "refilling", "serving"});
  const NodeState& reported = replica.reported();
  return {{"address", replica.address()},
          {"state", kStates[static_cast<size_t>(replica.state())]},
          {"leading", &replica == node.furthest()},
          {"items", reported.items},
          {"lag", committed - std::min(committed, reported.durable)},
          {"damaged", replica.is_damaged()},
          {"problem", problem_of(replica)}};
}

Json describe_node(const Store& store, const NodeConfig& config) {
  const Cluster::Node& node = store.cluster.nodes().at(config.id);
  const Replica* furthest = node.furthest();
  const NodeState& reported = (furthest != nullptr ? *furthest : *node.replicas[0]).reported();
  Json replicas = Json::array();
  for (const auto& replica : node.replicas)
    replicas.push_back(describe_replica(*replica, node, store.commits.progress().committed));
  return {{"id", index(config.id)},         {"address", node_list_text({config.replicas})},
          {"up", furthest != nullptr},      {"items", reported.items},
          {"capacity", reported.capacity},  {"draining", config.draining},
          {"replicas", std::move(replicas)}};
}

void describe_store(const Store& store, bool serving, Json& status) {
  const Catalog& catalog = store.catalog;
  const Settings& settings = store.config.settings;
  const PlacementProgress& progress = store.placement.progress();
  const std::optional<uint64_t> breakers = store.upkeep.rule_breakers();
  status.update(
      {{"items", catalog.size()},
       {"sets", catalog.set_count()},
       {"resident_keys", catalog.resident_count()},
       {"dirty_keys", catalog.dirty_count()},
       {"writing_back", serving && store.cache.is_writing_back()},
       {"cache_bytes", catalog.bytes()},
       {"cache_limit_bytes", store.tuning.cache_bytes},
       {"keys_named", store.cache.keys_named()},
       {"cache_misses", store.cache.misses()},
       {"evictions", store.cache.evictions()},
       {"spread_sets", store.placement.spread_sets().size()},
       {"capacity", store.placement.capacity()},
       {"epsilon", settings.epsilon},
       {"reserve", settings.reserve},
       {"policy", name_of(settings.policy)},
       {"oversize", settings.refuse_oversize ? "refuse" : "spread"},
       {"max_set_size", settings.max_set_size},
       {"deny_keys", settings.deny_keys.size()},
       {"deny_placeholders", settings.deny_placeholders},
       {"keep_edges", settings.keep_edges},
       {"mending_edges", store.entry.counters().edges.are_being_mended()},
       {"edge_reads", store.graph_counts.edge_reads},
       {"max_per_set", settings.texts().at("max-per-set")},
       {"has_rules", store.rules.are_in_force()},
       {"rule_breakers", breakers ? Json(*breakers) : Json()},
       {"move_rate", settings.move_rate},
       {"phase", name_of(progress.phase)},
       {"settled", serving && is_settled(store)},
       {"moves", store.entry.counters().moves},
       {"moves_planned", progress.moves_planned + store.entry.counters().filler_moves_planned},
       {"moves_pending", store.mover.pending_items()},
       {"lower_bound", store.placement.lower_bound()},
       {"rebalances", progress.rebalances},
       {"failed_searches", progress.failed_searches},
       {"verified_items", store.items_verified},
       {"epoch", store.cluster.state().claim.epoch},
       {"position", store.commits.progress().committed},
       {"backlog_bytes", store.commits.backlog_bytes()},
       {"backlog_limit_bytes", store.tuning.backlog_bytes},
       {"feed_oldest", store.feed.begin()},
       {"feed_cursor", store.feed.end()}});
  for (const NodeConfig& node : store.config.nodes)
    status["nodes"].push_back(describe_node(store, node));
}

void describe_traffic(const Router& router, const Statistics& statistics, Json& status) {
  status.update({{"connections", router.session_count()},
                 {"node_messages", router.network().messages},
                 {"node_bytes", router.network().bytes},
                 {"value_reads", statistics.value_reads},
                 {"latency_bounds_us", Statistics::kLatencyBoundsMicroseconds},
                 {"operations", Json::object()}});
  for (const auto& [kind, count] : statistics.refusals)
    status["refusals"][std::string(error_prefix(kind))] = count;
  for (size_t i = 0; i < statistics.operations.size(); ++i) {
    const Statistics::Operation& operation = statistics.operations[i];
    if (operation.count == 0) continue;
    status["operations"][std::string(all_commands()[i].name)] = {
        {"count", operation.count},
        {"errors", operation.errors},
        {"total_us", operation.total.count()},
        {"latency_counts", operation.buckets}};
  }
}

}  // namespace

Reply status(Call& call, const Router& router) {
  static constexpr auto kStates = std::to_array({"starting", "standby", "serving", "failed"});
  Json status = {
      {"version", UF_VERSION},     {"state", kStates[static_cast<size_t>(router.state())]},
      {"reason", router.reason()}, {"leader", router.leader()},
      {"settled", false},          {"nodes", Json::array()}};
  if (const Store* store = router.known_store())
    describe_store(*store, router.store() != nullptr, status);
  describe_traffic(router, call.statistics, status);
  return call.text(status.dump(-1, ' ', false, Json::error_handler_t::replace));
}

}  // namespace uf::commands

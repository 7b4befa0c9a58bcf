#include "tests/simulation/deployment.h"

namespace uf::simulation {
namespace {

Model empty_model(const Scenario& scenario) {
  Model model;
  for (const auto& [name, value] : scenario.options) model.set_option(name, value);
  return model;
}

}  // namespace

Deployment::Deployment(World& world, const Scenario& scenario)
    : world(world),
      scenario(scenario),
      history(world, empty_model(scenario)),
      network(world, history),
      shared_log(world) {
  const auto& chosen = scenario.options;
  options.store = {.epsilon = std::stod(chosen.at("epsilon")),
                   .reserve = std::stoull(chosen.at("reserve")),
                   .policy = chosen.at("policy"),
                   .oversize = chosen.at("oversize"),
                   .max_set_size = std::stoull(chosen.at("max-set-size")),
                   .move_rate = std::stoull(chosen.at("move-rate")),
                   .keep_edges = chosen.at("keep-edges") == "true"};
  if (!chosen.at("max-per-set").empty()) options.store.max_per_set = {chosen.at("max-per-set")};
  options.tuning = scenario.tuning;
  while (options.nodes.size() < scenario.nodes)
    options.nodes.push_back(add_hosts(scenario.replicas));
  members_ = options.nodes;

  const RouterHost::Parts parts{world, network, history, options,
                                scenario.routers > 1 ? &shared_log : nullptr};
  while (routers.size() < scenario.routers)
    routers.emplace_back(parts, fmt::format("router{}", routers.size()));
}

RouterHost* Deployment::leader() {
  for (RouterHost& host : routers) {
    if (host.store() != nullptr && host.term().get() == &history.latest()) return &host;
  }
  return nullptr;
}

Replicas Deployment::add_hosts(size_t count) {
  Replicas addresses;
  while (addresses.size() < count) addresses.push_back(network.add_host().address);
  return addresses;
}

const std::vector<Replicas>& Deployment::members() {
  if (RouterHost* host = leader()) {
    members_.clear();
    for (const NodeConfig& node : host->store()->config.nodes) members_.push_back(node.replicas);
  }
  return members_;
}

}  // namespace uf::simulation

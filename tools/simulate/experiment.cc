#include "tools/simulate/experiment.h"

#include "tools/simulate/adversaries.h"
#include "tools/simulate/workloads.h"

namespace uf::simulate {
namespace {

std::vector<Scenario> scenarios_along(Axis axis, const Scenario& base) {
  constexpr uint64_t kLeastItemsPerNode = 16;
  std::vector<Scenario> scenarios;
  switch (axis) {
    case Axis::kItems:
      for (int halvings = 6; halvings >= 0; --halvings) {
        const uint64_t items = base.items >> halvings;
        if (halvings > 0 && items < kLeastItemsPerNode * base.settings.nodes) continue;
        scenarios.emplace_back(base).items = items;
      }
      break;
    case Axis::kEpsilon:
      for (const double epsilon : {0.01, 0.02, 0.05, 0.1, 0.2, 0.4}) {
        scenarios.emplace_back(base).settings.epsilon = epsilon;
      }
      break;
    case Axis::kNodes:
      for (const size_t nodes : {2, 4, 8, 16, 32, 64}) {
        if (nodes == 2 || nodes <= base.items) scenarios.emplace_back(base).settings.nodes = nodes;
      }
      break;
  }
  return scenarios;
}

}  // namespace

std::vector<Result> Workload::run(const Scenario& scenario,
                                  std::span<const Policy> policies) const {
  const Trace generated = adversary || recording ? Trace() : trace(scenario);
  const Trace& unions = recording ? *recording : generated;
  Settings settings = scenario.settings;
  std::vector<Result> results;
  for (const Policy policy : policies) {
    settings.policy = policy;
    results.push_back(adversary ? adversary(scenario.items, settings) : replay(unions, settings));
  }
  return results;
}

Trace Workload::trace(const Scenario& scenario) const {
  return recording ? *recording : generate(name, scenario.items, scenario.settings.nodes, seed);
}

Workload named_workload(const std::string& name, uint64_t seed) {
  if (name == "adversary:epsilon") return {name, seed, play_epsilon_adversary};
  if (name == "adversary:doubling") return {name, seed, play_doubling_adversary};
  return {name, seed};
}

Workload recorded_workload(std::string name, Trace trace) {
  return {.name = std::move(name), .recording = std::make_shared<const Trace>(std::move(trace))};
}

std::string name_of(Axis axis) {
  return std::array{"items", "epsilon", "nodes"}.at(static_cast<size_t>(axis));
}

bool can_sweep(const Workload& workload, Axis axis) {
  if (axis == Axis::kEpsilon) return true;
  if (workload.recording) return axis == Axis::kNodes && workload.recording->origins.empty();
  return axis == Axis::kItems || !workload.adversary;
}

double position_on(Axis axis, const Result& result) {
  if (axis == Axis::kEpsilon) return result.settings.epsilon;
  return static_cast<double>(axis == Axis::kItems ? result.items : result.settings.nodes);
}

std::vector<Result> sweep(const Workload& workload, const Scenario& base, Axis axis,
                          std::span<const Policy> policies) {
  std::vector<Result> all;
  for (const Scenario& scenario : scenarios_along(axis, base)) {
    for (Result& result : workload.run(scenario, policies)) all.push_back(std::move(result));
  }
  return all;
}

}  // namespace uf::simulate

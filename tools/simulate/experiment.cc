#include "tools/simulate/experiment.h"

#include <memory>

#include "tools/simulate/adversaries.h"
#include "tools/simulate/workloads.h"

namespace uf::simulate {
namespace {

std::vector<Result> for_each_policy(Settings settings, std::span<const Policy> policies,
                                    const std::function<Result(const Settings&)>& run) {
  std::vector<Result> results;
  for (const Policy policy : policies) {
    settings.policy = policy;
    results.push_back(run(settings));
  }
  return results;
}

std::vector<Result> replay_each(const Trace& trace, const Scenario& scenario,
                                std::span<const Policy> policies) {
  return for_each_policy(scenario.settings, policies,
                         [&](const Settings& settings) { return replay(trace, settings); });
}

Workload adversary(const std::string& name, Result (*play)(uint64_t, const Settings&)) {
  return {name, true, false, [play](const Scenario& scenario, std::span<const Policy> policies) {
            return for_each_policy(scenario.settings, policies, [&](const Settings& settings) {
              return play(scenario.items, settings);
            });
          }};
}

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

Workload named_workload(const std::string& name, uint64_t seed) {
  if (name == "adversary:epsilon") return adversary(name, play_epsilon_adversary);
  if (name == "adversary:doubling") return adversary(name, play_doubling_adversary);
  const auto trace = [=](const Scenario& scenario) {
    return generate(name, scenario.items, scenario.settings.nodes, seed);
  };
  const auto run = [trace](const Scenario& scenario, std::span<const Policy> policies) {
    return replay_each(trace(scenario), scenario, policies);
  };
  return {name, true, true, run, trace};
}

Workload recorded_workload(std::string name, Trace trace) {
  const auto kept = std::make_shared<const Trace>(std::move(trace));
  const auto run = [kept](const Scenario& scenario, std::span<const Policy> policies) {
    return replay_each(*kept, scenario, policies);
  };
  return {std::move(name), false, kept->origins.empty(), run,
          [kept](const Scenario&) { return *kept; }};
}

std::string name_of(Axis axis) {
  return std::array{"items", "epsilon", "nodes"}.at(static_cast<size_t>(axis));
}

bool can_sweep(const Workload& workload, Axis axis) {
  return axis == Axis::kEpsilon ||
         (axis == Axis::kItems ? workload.has_free_items : workload.has_free_nodes);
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

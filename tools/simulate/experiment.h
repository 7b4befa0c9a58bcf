#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "tools/simulate/simulation.h"

namespace uf::simulate {

// A workload at one size. The policy in its settings is not used.
struct Scenario {
  uint64_t items = 0;
  Settings settings;
};

// Its unions come from an adversary or from a recording, or else are generated from its name.
struct Workload {
  std::string name;
  uint64_t seed = 0;
  Result (*adversary)(uint64_t items, const Settings&) = nullptr;
  std::shared_ptr<const Trace> recording;

  // A result for each policy.
  std::vector<Result> run(const Scenario& scenario, std::span<const Policy> policies) const;
  // Not for an adversary, whose unions depend on the policy.
  Trace trace(const Scenario& scenario) const;
};

// One of generate's names, "adversary:epsilon" or "adversary:doubling".
Workload named_workload(const std::string& name, uint64_t seed);
Workload recorded_workload(std::string name, Trace trace);

enum class Axis : uint8_t { kItems, kEpsilon, kNodes };
inline constexpr std::array kAxes = {Axis::kItems, Axis::kEpsilon, Axis::kNodes};
std::string name_of(Axis axis);
bool can_sweep(const Workload& workload, Axis axis);
double position_on(Axis axis, const Result& result);

// The results at each of several values on one axis, the others as in `base`.
std::vector<Result> sweep(const Workload& workload, const Scenario& base, Axis axis,
                          std::span<const Policy> policies);

}  // namespace uf::simulate

#pragma once

#include <functional>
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

struct Workload {
  std::string name;
  bool has_free_items = false;  // Whether a scenario may choose these, or the workload fixes them.
  bool has_free_nodes = false;
  // A result for each policy.
  std::function<std::vector<Result>(const Scenario&, std::span<const Policy>)> run;
  // Empty for an adversary, whose unions depend on the policy.
  std::function<Trace(const Scenario&)> trace;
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

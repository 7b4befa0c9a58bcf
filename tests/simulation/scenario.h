#pragma once

#include <string>
#include <vector>

#include "router/state/router_options.h"
#include "tests/simulation/world.h"

namespace uf::simulation {

// The shape of one run, drawn from its seed. Workloads and faults are drawn apart from it and from
// each other.
struct Scenario {
  enum class Rebuild { kNone, kSettled, kUnsettled };

  explicit Scenario(Random& random);
  std::string text() const;

  size_t nodes;
  size_t replicas;  // Of each node.
  size_t routers;   // With more than one, the journal is shared.
  size_t clients;
  size_t keys;
  size_t groups;  // Most unions stay within one of these.
  size_t requests;
  Time pause;       // The longest between two bursts of a client's requests.
  bool may_refuse;  // Whether `oversize refuse` is ever set.
  Rebuild rebuild;
  bool may_have_rules;
  bool may_keep_edges;
  std::map<std::string, std::string> options;
  Tuning tuning;
};

// The store options that scenarios vary, and a value for one of them. That of keep-edges is always
// the same, so it is only ever turned on.
inline constexpr auto kOptionNames =
    std::to_array({"epsilon", "reserve", "policy", "oversize", "max-set-size", "move-rate",
                   "keep-edges", "max-per-set"});
std::string draw_option(Random& random, const Scenario& scenario, std::string_view name);

}  // namespace uf::simulation

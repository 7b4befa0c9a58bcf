#pragma once

#include <deque>

#include "tests/simulation/router_host.h"
#include "tests/simulation/scenario.h"

namespace uf::simulation {

// All the machines of one run.
struct Deployment {
  Deployment(World& world, const Scenario& scenario);

  RouterHost* leader();  // The router that serves the latest term, if one does.
  Replicas add_hosts(size_t count);
  // The replicas of each node, as the leader last knew them.
  const std::vector<Replicas>& members();

  World& world;
  const Scenario& scenario;
  History history;
  Network network;
  SharedLog shared_log;
  RouterOptions options;  // The routers' flags.
  std::deque<RouterHost> routers;

 private:
  std::vector<Replicas> members_;
};

inline constexpr size_t kIndexKeys = 12;
// Some have a type, for the rules.
inline std::string key_name(uint64_t number) {
  return fmt::format("{}{}", number % 7 < 2 ? "u:" : "k", number);
}
inline std::string index_key_name(uint64_t number) { return fmt::format("x{}", number); }

}  // namespace uf::simulation

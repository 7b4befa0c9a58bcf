#pragma once

#include "router/state/config.h"

namespace uf {

// Connections beyond the limit are kept only to be told so. Beyond these, they are just closed.
inline constexpr size_t kMaxRefusedConnections = 64;

// How a router divides its limit on open files, so that no number of clients on any port can leave
// the journal or the nodes without.
struct DescriptorBudget {
  uint64_t for_http;
  uint64_t for_clients_and_nodes;

  static uint64_t least_for(size_t replicas);  // Of all nodes together.
  // Throws if the limit is too low to serve with these nodes.
  static DescriptorBudget of_this_process(const std::vector<Replicas>& nodes);
};

}  // namespace uf

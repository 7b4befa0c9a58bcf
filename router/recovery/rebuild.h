#pragma once

#include <map>

#include "router/nodes/node_probe.h"
#include "router/state/config.h"
#include "router/state/entry.h"

namespace uf {

// What a router without a journal can learn from the nodes before it scans them.
struct RebuildPlan {
  Config config;  // With the addresses that were given.
  Counters counters;
  std::map<NodeId, Position> positions;  // Of each node's best replica.
  Position latest = 0;
  Epoch epoch_floor = 0;
  std::string caveat;  // What may be missing, for the operator.
};

// The results are those of all addresses, in order. Throws unless they are one whole cluster.
RebuildPlan plan_rebuild(const std::vector<Replicas>& nodes,
                         const std::deque<NodeProbe::Result>& results);

}  // namespace uf

#pragma once

#include "router/graph/set_graph.h"
#include "router/runtime/job.h"

namespace uf {

// The vertices of a shortest path, with both ends, or none if there is no path.
Job<std::vector<uint32_t>> shortest_path(const SetGraph& graph, uint32_t from, uint32_t to,
                                         Pace& pace);

// The first edge between two neighbours that the store was told of, or else the unrecorded one.
ListedEdge edge_between(const SetGraph& graph, uint32_t a, uint32_t b);

}  // namespace uf

#pragma once

#include "router/graph/hold.h"
#include "router/graph/rework.h"

namespace uf {

// Which edges to take back: those that fit all that is given.
struct EdgeChoice {
  std::optional<Birth> one_end;
  std::optional<Birth> other_end;
  std::optional<std::string> label;
};

struct Retraction {
  uint64_t edges = 0;
  uint64_t new_sets = 0;
  // The pairs with more labels than are kept, which may have had the chosen one.
  std::vector<std::pair<ItemId, ItemId>> crowded_pairs;
};

// Plans to drop the edges, and to split the set into the parts that the others still connect. It
// adds what that comes to to `retraction`.
Job<> plan_retraction(const SetGraph& graph, const EdgeChoice& choice, Pace& pace, Rework& rework,
                      Retraction& retraction);

}  // namespace uf

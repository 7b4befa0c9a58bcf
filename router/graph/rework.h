#pragma once

#include "router/graph/wiring.h"

namespace uf {

// A change to held sets and their edges, which is planned first and then made as one.
struct Rework {
  struct ListWrite {
    Effect::Kind kind;  // kAddEdges or kSetEdges.
    ItemId item;
    std::string list;
  };

  std::deque<ListWrite> lists;
  // The members that leave for new sets, part after part, each oldest first.
  std::vector<ItemId> leaving;
  std::deque<size_t> part_ends;
  std::vector<ItemId> erased;
  // The sets whose edges could not be read. They and their parts get a mark for later mending.
  std::vector<SetId> unmended;
  bool only_mends = false;  // No command asked for it.

  size_t size() const { return lists.size() + leaving.size() + erased.size() + unmended.size(); }
};

// No other client sees it half made, and it is durable as a whole or not at all. It uses the lists
// up. Throws, changing nothing, if it is too large.
Job<> carry_out(Rework& rework, const GraphWiring& with, Pace& pace);

}  // namespace uf

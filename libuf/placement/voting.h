#pragma once

// The paper's two voting algorithms, as rules for one union. They keep no state, so the central
// policy and the servers of the distributed protocol both call them.

#include "libuf/placement/bipartition_tree.h"

namespace uf::placement {

// A union as the voting algorithms see it, before anything has moved.
struct Merge {
  uint64_t larger_size = 0;  // Of the larger of the sets that it joins.
  NodeId larger_home{};
  uint64_t size = 0;     // Of the joined set.
  OriginCounts origins;  // Of the joined set. They are read only if a vote is due.
};

// Whether the joined set passes a power of two or reaches items / nodes. As printed, Algorithm 2
// leaves out the second case, and Algorithm 4 any union within a node; their proofs need both.
bool is_vote_due(const Merge& merge, uint64_t items, size_t nodes);

// Algorithm 2, for two nodes. Returns the node for the joined set.
NodeId majority_voting(const Merge& merge, uint64_t items, NodeId left, NodeId right);

// Algorithm 4, for any number of nodes, likewise. The caller checks the stopping criterion.
NodeId recursive_majority_voting(const Merge& merge, uint64_t items, const BipartitionTree& tree);

// Algorithm 2 if the tree has two nodes, and otherwise Algorithm 4.
NodeId choose_by_voting(const Merge& merge, uint64_t items, const BipartitionTree& tree);

// What a node can hold beyond an even load: epsilon * items / nodes.
double augmentation(double epsilon, uint64_t items, size_t nodes);

}  // namespace uf::placement

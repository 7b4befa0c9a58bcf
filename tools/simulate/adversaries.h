#pragma once

#include "tools/simulate/simulation.h"

// The adversaries of section 6.2. Each plays on two nodes, and looks at where the policy has put
// the sets before it chooses the next union.
namespace uf::simulate {

// Forces a ratio of the order of 1 / epsilon. One node is cut into blocks just too large for the
// spare room, and one set always asks for a block from the node that it is not on.
// An odd item count is rounded down.
Result play_epsilon_adversary(uint64_t items, const Settings& settings);

// Forces a ratio of the order of log n. Each round doubles all sets, by joining sets on different
// nodes for as long as there are any. The item count is rounded down to a power of two.
Result play_doubling_adversary(uint64_t items, const Settings& settings);

}  // namespace uf::simulate

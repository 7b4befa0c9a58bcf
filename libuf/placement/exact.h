#pragma once

#include <span>
#include <vector>

#include "libuf/placement/set_table.h"

namespace uf::placement {

inline constexpr uint64_t kMaxProgramCells = uint64_t{1} << 28;  // Of the dynamic program.
inline constexpr size_t kMaxIntegerVariables = 20'000;
inline constexpr int kMaxBranchings = 200;

// Sets that are interchangeable: they have one size and the same origins.
struct SetType {
  uint64_t size = 0;
  std::vector<OriginCount> origins;
  uint64_t copies = 0;
};

struct ExactAssignment {
  // For each type and then each node, in the order given, how many copies go there. Empty if no
  // assignment was found.
  std::vector<std::vector<uint64_t>> copies;
  // Whether that is proved the cheapest, or proved not to exist. If not, a limit above was hit.
  bool is_proved = false;
};

// The paper's cheap assignment (section 3.2.2): no load is above `limit`, and as few items as
// possible are away from their origins. It picks one of the two methods below.
ExactAssignment cheapest_assignment(std::span<const SetType> types, std::span<const NodeId> nodes,
                                    uint64_t limit);

// Section 5.2.1's dynamic program for two nodes, with the cost added.
ExactAssignment solve_two_nodes(std::span<const SetType> types, std::span<const NodeId> nodes,
                                uint64_t limit);

// An integer program, solved by COIN-OR CBC. That library is loaded at the first call, so that no
// program depends on it or pays for it at start-up. Without it this warns once and finds nothing.
ExactAssignment solve_integer_program(std::span<const SetType> types, std::span<const NodeId> nodes,
                                      uint64_t limit);

}  // namespace uf::placement

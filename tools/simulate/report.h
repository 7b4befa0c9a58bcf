#pragma once

#include <span>
#include <string>

#include "tools/simulate/live.h"
#include "tools/simulate/simulation.h"

namespace uf::simulate {

struct Run {
  std::string workload;
  Result result;
};

// A line a run. What all of them share, such as the item count, stands once above the table.
// Here and in a comparison, the messages of distributed runs follow in a second table.
std::string format_table(std::span<const Run> runs, double alpha);

// Ratios only: a line a workload, a column a policy, and their geometric means below. Each workload
// has a run for each policy, in the same order.
std::string format_comparison(std::span<const Run> runs, size_t policies);

// The first run's figures, and those of all under "runs".
std::string format_json(std::span<const Run> runs, double alpha);

std::string format_live(const LiveCounts& counts, bool as_json);

}  // namespace uf::simulate

#pragma once

#include <span>
#include <string>

#include "tools/simulate/experiment.h"

// Plots of results, as SVG documents.
namespace uf::simulate {

// The ratio along a sweep's axis, a line for each policy.
std::string plot_ratios(const std::string& workload, Axis axis, std::span<const Result> results);

// Each node's load as the unions arrive, under the capacity.
std::string plot_loads(const std::string& workload, const Result& result);

}  // namespace uf::simulate

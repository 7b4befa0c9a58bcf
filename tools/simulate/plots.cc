#include "tools/simulate/plots.h"

#include <fmt/core.h>

#include <algorithm>

#include "tools/simulate/chart.h"

namespace uf::simulate {
namespace {

std::string describe(std::string workload, const Result& result, std::optional<Axis> swept) {
  if (swept != Axis::kItems) workload += fmt::format(", {} items", result.items);
  if (swept != Axis::kNodes) workload += fmt::format(", {} nodes", result.settings.nodes);
  if (swept != Axis::kEpsilon) workload += fmt::format(", epsilon {}", result.settings.epsilon);
  return workload;
}

}  // namespace

std::string plot_ratios(const std::string& workload, Axis axis, std::span<const Result> results) {
  Chart chart{"Moves against " + name_of(axis),
              results.empty() ? workload : describe(workload, results.front(), axis),
              {name_of(axis), true},
              {"moves / lower bound", true},
              {}};
  for (const Result& result : results) {
    const std::string policy(name_of(result.settings.policy));
    auto line = std::ranges::find(chart.lines, policy, &Chart::Line::label);
    if (line == chart.lines.end()) {
      line = chart.lines.insert(line, {policy, {}, static_cast<size_t>(result.settings.policy)});
    }
    if (const std::optional<double> ratio = result.ratio()) {
      line->points.emplace_back(position_on(axis, result), *ratio);
    }
  }
  return draw(chart);
}

std::string plot_loads(const std::string& workload, const Result& result) {
  constexpr size_t kMostNamedNodes = 7;  // As many as there are colours.
  Chart chart{fmt::format("Node loads under {}", name_of(result.settings.policy)),
              describe(workload, result, std::nullopt),
              {"unions"},
              {"items in whole sets"},
              {{"capacity", {}, 0, true}}};
  const size_t nodes = result.settings.nodes;
  for (size_t node = 0; node < nodes; ++node) {
    chart.lines.push_back({nodes <= kMostNamedNodes ? fmt::format("node {}", node) : "", {}, node});
  }
  if (nodes > kMostNamedNodes) chart.lines[1].label = "a line for each node";
  for (const LoadSample& sample : result.samples) {
    chart.lines[0].points.emplace_back(sample.unions, sample.capacity);
    for (size_t node = 0; node < nodes; ++node) {
      chart.lines[1 + node].points.emplace_back(sample.unions, sample.loads[node]);
    }
  }
  return draw(chart);
}

}  // namespace uf::simulate

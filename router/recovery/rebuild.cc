#include "router/recovery/rebuild.h"

#include <algorithm>

#include "libuf/base/check.h"

namespace uf {
namespace {

// The lost journal may turn up again, and may have gone further than any node knows. These leaps
// keep its router fenced off however often it restarts, and its feed cursors recognisably old.
constexpr Epoch kEpochLeap = 1'000'000;
constexpr uint64_t kEventLeap = uint64_t{1} << 32;

bool holds_data(const NodeState& state) { return state.cluster != 0 && !state.refilling; }

}  // namespace

RebuildPlan plan_rebuild(const std::vector<Replicas>& nodes,
                         const std::deque<NodeProbe::Result>& results) {
  const auto newest = std::ranges::max_element(results, {}, [](const NodeProbe::Result& one) {
    return std::pair(!one.response.config.empty(), one.response.state.applied);
  });
  if (newest->response.config.empty())
    fail("no node holds a store, so there is nothing to rebuild from");
  RebuildPlan plan{decode_config(newest->response.config),
                   decode_counters(newest->response.counters)};
  plan.counters.next_event += kEventLeap;
  plan.counters.clean_below = plan.counters.highest_clean_tag = 0;
  plan.counters.directory = DirectoryState::kBeingRebuilt;
  // A node may have an edge whose merge is lost, or the other way round.
  if (plan.counters.edges.are_recorded())
    plan.counters.edges = {EdgeState::Stage::kRecorded, 0, plan.counters.next_serial};
  plan.counters.rules.limits_met = 0;
  if (nodes.size() != plan.config.nodes.size()) {
    fail("--nodes lists {} nodes, but a rebuild needs all {} of the store's", nodes.size(),
         plan.config.nodes.size());
  }

  auto result = results.begin();
  for (size_t i = 0; i < nodes.size(); ++i) {
    NodeConfig& node = plan.config.nodes[i];
    node.replicas = nodes[i];
    node.replaced.clear();
    for (const auto end = result + nodes[i].size(); result != end; ++result) {
      const NodeState& state = result->response.state;
      if (state.cluster != 0 && state.cluster != plan.config.cluster) {
        fail("the nodes at {} and {} belong to different clusters", result->address(),
             newest->address());
      }
      if (state.cluster != 0 && state.node != node.id) {
        fail("the node at {} is node {}; list the nodes in their original order", result->address(),
             index(state.node));
      }
      plan.epoch_floor = std::max(plan.epoch_floor, state.epoch + kEpochLeap);
      if (holds_data(state))
        plan.positions[node.id] = std::max(plan.positions[node.id], state.applied);
    }
    if (!plan.positions.contains(node.id)) {
      fail("node {} at {} is empty, and a rebuild needs every node's data; restore a backup",
           index(node.id), nodes[i][0]);
    }
  }

  Position earliest = UINT64_MAX;
  for (const auto& [node, position] : plan.positions) {
    earliest = std::min(earliest, position);
    plan.latest = std::max(plan.latest, position);
  }
  plan.caveat = fmt::format(
      "rebuilding from the nodes alone. If the store was settled when its journal was lost, "
      "nothing is missing but the change feed. If not, writes after journal position {} may be "
      "missing{}",
      earliest,
      earliest == plan.latest
          ? ""
          : fmt::format(", and those up to {} may be applied in part", plan.latest));
  return plan;
}

}  // namespace uf

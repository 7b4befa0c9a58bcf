#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "libuf/placement/placed_forest.h"
#include "tools/simulate/distributed/network.h"
#include "tools/simulate/offline.h"
#include "tools/simulate/trace.h"

namespace uf::simulate {

struct Settings {
  Policy policy = Policy::kAdaptive;
  size_t nodes = 8;
  double epsilon = 0.1;
  std::optional<uint64_t> reserve;  // By default the item count, or with no origins a store's.
  // Whether the servers of section 5.1 run too. They need origins, and `paper` or `paper-exact`.
  bool distributed = false;
};

struct LoadSample {
  uint64_t unions = 0;
  uint64_t capacity = 0;
  std::vector<uint64_t> loads;
};

struct Result {
  Settings settings;
  uint64_t items = 0;
  uint64_t unions = 0;
  uint64_t remote_unions = 0;  // Their items were on different nodes, or in a spread set.
  uint64_t sets = 0;
  uint64_t largest_set = 0;
  uint64_t spread_sets = 0;
  uint64_t max_load = 0;
  uint64_t capacity = 0;
  PlacementProgress progress;
  uint64_t lower_bound = 0;
  std::optional<uint64_t> optimum;  // These two only for a run that ends as the paper's model does.
  std::optional<uint64_t> approx;
  std::vector<LoadSample> samples;                     // At even intervals, and at the end.
  std::optional<distributed::MessageCounts> messages;  // Of a distributed run.

  uint64_t moves() const { return progress.moves_planned; }
  // Moves for each that the lower bound demands: 1 if both are 0, nothing if only the bound is.
  std::optional<double> ratio() const;
  // The paper's cost: 1 for each remote union and alpha for each move.
  double cost(double alpha) const;
};

// Feeds unions to the policy code that the router runs, and keeps the score. In a distributed run
// the servers get each union too, and the process stops if they ever part from that policy.
class Simulation {
 public:
  Simulation(const Settings& settings, std::span<const NodeId> origins);

  // An item that does not exist yet must be the next in number, and is born.
  void unite(uint32_t first, uint32_t second);
  void play(std::span<const Union> unions);

  std::optional<NodeId> node_of(uint32_t item) { return placement().home(forest_.find(item)); }
  SetId set_of(uint32_t item) { return forest_.find(item); }
  const Placement& placement() const { return forest_.placement(); }
  // Nothing unless there is one set a node and all are equal, as were the starting loads.
  std::optional<OriginMatrix> final_sets() const;
  Result result() const;

 private:
  static constexpr size_t kMaxSamples = 400;

  NodeId lightest_node() const;
  void note_load(SetId set);
  void check_servers_agree(SetId joined);
  LoadSample sample() const;

  placement::PlacedForest forest_;
  std::unique_ptr<distributed::Network> network_;
  Result result_;
  bool started_balanced_ = false;
  uint64_t sample_interval_ = 1;
};

Result replay(const Trace& trace, const Settings& settings);

}  // namespace uf::simulate

#include "tools/simulate/simulation.h"

#include <algorithm>

#include "libuf/base/check.h"

namespace uf::simulate {
namespace {

PlacementOptions options_for(const Settings& settings, size_t origins) {
  const uint64_t reserve = origins > 0 ? origins : PlacementOptions().reserve;
  return {settings.policy, settings.epsilon, settings.reserve.value_or(reserve),
          placement::first_nodes(settings.nodes)};
}

}  // namespace

std::optional<double> Result::ratio() const {
  if (lower_bound == 0) return moves() == 0 ? std::optional(1.0) : std::nullopt;
  return static_cast<double>(moves()) / static_cast<double>(lower_bound);
}

double Result::cost(double alpha) const {
  return static_cast<double>(remote_unions) + alpha * static_cast<double>(moves());
}

Simulation::Simulation(const Settings& settings, std::span<const NodeId> origins)
    : forest_(options_for(settings, origins.size())), result_{settings} {
  for (const NodeId origin : origins) {
    if (index(origin) >= settings.nodes) {
      fail("item {} starts on node {}, but there are only {} nodes; raise --nodes or leave it out",
           forest_.items(), index(origin), settings.nodes);
    }
    if (!placement().has_room(origin)) {
      fail(ErrorKind::kCapacity,
           "item {} starts on node {}, which is full at {} items; start them more evenly, or "
           "raise --epsilon or --reserve",
           forest_.items(), index(origin), placement().capacity());
    }
    forest_.add(origin);
  }
  result_.sets = origins.size();
  result_.samples.push_back(sample());
  result_.max_load = std::ranges::max(result_.samples[0].loads);
  started_balanced_ = !origins.empty() && result_.max_load * settings.nodes == origins.size();
  if (settings.distributed) {
    const distributed::Rules rules{settings.nodes, NodeId{0}, settings.policy, settings.epsilon,
                                   settings.reserve.value_or(0)};
    network_ = std::make_unique<distributed::Network>(rules, origins);
  }
}

void Simulation::unite(uint32_t first, uint32_t second) {
  if (first >= forest_.items() && second < first) std::swap(first, second);
  if (first >= forest_.items()) {
    UF_CHECK(forest_.add(lightest_node()) == first);
    ++result_.sets;
  }
  SetId set = forest_.find(first);
  if (second >= forest_.items()) {
    UF_CHECK(forest_.add_to(set, lightest_node()) == second);
  } else if (const SetId other = forest_.find(second); other != set) {
    const std::optional<NodeId> home = placement().home(set);
    result_.remote_unions += !home || home != placement().home(other);
    set = forest_.unite(set, other);
    --result_.sets;
  } else if (!placement().spread_sets().empty() && first != second) {
    result_.remote_unions += !placement().home(set);
  }

  if (network_) {
    network_->unite(first, second);
    check_servers_agree(set);
  }
  note_load(set);
  for (const SetId moved : forest_.placement().moved_sets()) note_load(moved);
  forest_.placement().moved_sets().clear();
  result_.largest_set = std::max<uint64_t>(result_.largest_set, forest_.size(set));

  if ((++result_.unions & (sample_interval_ - 1)) != 0) return;
  result_.samples.push_back(sample());
  if (result_.samples.size() > kMaxSamples) {
    sample_interval_ *= 2;
    std::erase_if(result_.samples,
                  [&](const LoadSample& old) { return old.unions % sample_interval_ != 0; });
  }
}

// Fetches what coming unions will need, in three stages, since a large run waits mostly for memory.
void Simulation::play(std::span<const Union> unions) {
  constexpr size_t kStage = 8;
  for (size_t i = 0; i < unions.size(); ++i) {
    for (const auto side : {&Union::first, &Union::second}) {
      if (i + 3 * kStage >= unions.size()) break;
      const uint32_t far = unions[i + 3 * kStage].*side;
      const uint32_t nearer = unions[i + 2 * kStage].*side;
      const uint32_t nearest = unions[i + kStage].*side;
      if (std::max({far, nearer, nearest}) >= forest_.items()) continue;
      forest_.prefetch(far);
      forest_.prefetch_parent(nearer);
      placement().prefetch(forest_.find(nearest));
    }
    unite(unions[i].first, unions[i].second);
  }
}

NodeId Simulation::lightest_node() const {
  NodeId lightest{};
  for (size_t i = 1; i < result_.settings.nodes; ++i) {
    const auto node = static_cast<NodeId>(i);
    if (placement().load(node) < placement().load(lightest)) lightest = node;
  }
  return lightest;
}

void Simulation::note_load(SetId set) {
  if (const std::optional<NodeId> home = placement().home(set)) {
    result_.max_load = std::max(result_.max_load, placement().load(*home));
  }
}

// A set's id is one of its items.
void Simulation::check_servers_agree(SetId joined) {
  UF_CHECK(network_->counts().of(distributed::Kind::kMove) == placement().progress().moves_planned);
  UF_CHECK(network_->node_of(index(joined)) == placement().home(joined));
  for (const SetId moved : forest_.placement().moved_sets()) {
    UF_CHECK(network_->node_of(index(moved)) == placement().home(moved));
  }
}

LoadSample Simulation::sample() const {
  LoadSample sample{result_.unions, placement().capacity(), {}};
  for (const NodeId node : placement::first_nodes(result_.settings.nodes)) {
    sample.loads.push_back(placement().load(node));
  }
  return sample;
}

std::optional<OriginMatrix> Simulation::final_sets() const {
  const size_t nodes = result_.settings.nodes;
  if (!started_balanced_ || result_.sets != nodes) return std::nullopt;
  OriginMatrix sets;
  for (uint32_t item = 0; item < forest_.items(); ++item) {
    if (!forest_.is_root(item)) continue;
    if (forest_.size(SetId{item}) * nodes != forest_.items()) return std::nullopt;
    sets.emplace_back(nodes);
    for (const auto& [node, count] : placement().origins(SetId{item})) {
      sets.back()[index(node)] = count;
    }
  }
  return sets;
}

Result Simulation::result() const {
  Result result = result_;
  result.items = placement().items();
  result.largest_set = std::max<uint64_t>(result.largest_set, result.items > 0);
  result.spread_sets = placement().spread_sets().size();
  result.capacity = placement().capacity();
  result.progress = placement().progress();
  result.lower_bound = placement().lower_bound();
  if (network_) result.messages = network_->counts();
  if (result.samples.back().unions != result.unions) result.samples.push_back(sample());
  if (const std::optional<OriginMatrix> sets = final_sets()) {
    result.optimum = optimum(*sets);
    result.approx = approximate(*sets).moves;
  }
  return result;
}

Result replay(const Trace& trace, const Settings& settings) {
  Simulation simulation(settings, trace.origins);
  simulation.play(trace.unions);
  return simulation.result();
}

}  // namespace uf::simulate

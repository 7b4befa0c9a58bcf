#include "router/graph/retraction.h"

#include "libuf/sets/disjoint_sets.h"

namespace uf {
namespace {

// The oldest member's part stays and the others split off, unless that would move this many more
// keys than are needed.
constexpr uint32_t kMostNeedlessLeavers = 1000;

bool is_chosen(const EdgeChoice& choice, Birth younger, const ListedEdge& edge) {
  const auto touches = [&](std::optional<Birth> end) {
    return !end || end == younger || end == edge.older;
  };
  return touches(choice.one_end) && touches(choice.other_end) &&
         (!choice.label || edge.label == *choice.label);
}

// A counting sort of the members by part.
Job<> plan_splits(const SetGraph& graph, DisjointSets& parts, Pace& pace, Rework& rework) {
  std::vector<uint32_t> sizes(graph.size());  // By root.
  uint32_t largest = 0;
  for (uint32_t vertex = 0; vertex < graph.size(); ++vertex) {
    if (const uint32_t root = parts.root(vertex); ++sizes[root] > sizes[largest]) largest = root;
    if (pace.step_ends_after(1)) co_yield Progress::kBusy;
  }
  const uint32_t staying = sizes[largest] > sizes[0] + kMostNeedlessLeavers ? largest : 0;
  size_t end = rework.leaving.size();
  rework.leaving.resize(end + graph.size() - sizes[staying]);
  std::vector<uint32_t>& places = sizes;  // For a root that has been passed: of its next member.
  for (uint32_t vertex = 0; vertex < graph.size(); ++vertex) {
    if (pace.step_ends_after(1)) co_yield Progress::kBusy;
    const uint32_t root = parts.root(vertex);
    if (root == staying) continue;
    if (root == vertex) {
      end += std::exchange(places[root], end);
      rework.part_ends.push_back(end);
    }
    rework.leaving[places[root]++] = graph.items[vertex];
  }
}

}  // namespace

Job<> plan_retraction(const SetGraph& graph, const EdgeChoice& choice, Pace& pace, Rework& rework,
                      Retraction& retraction) {
  DisjointSets parts(graph.size());
  const uint64_t edges_before = retraction.edges;
  for (uint32_t vertex = 0; vertex < graph.size(); ++vertex) {
    const uint64_t edges_before_vertex = retraction.edges;
    std::string kept;
    EdgeListWriter writer(kept);
    for (EdgeListReader reader(graph.lists[vertex]); const ListedEdge* edge = reader.next();) {
      if (pace.step_ends_after(1)) co_yield Progress::kBusy;
      const std::optional<uint32_t> other = graph.vertex(edge->older);
      if (!other) continue;
      if (is_chosen(choice, graph.births[vertex], *edge)) {
        ++retraction.edges;
        continue;
      }
      writer.add(*edge);
      parts.unite(vertex, *other);
      if (edge->label == kMoreLabels)
        retraction.crowded_pairs.emplace_back(graph.items[*other], graph.items[vertex]);
    }
    if (retraction.edges != edges_before_vertex)
      rework.lists.push_back({Effect::Kind::kSetEdges, graph.items[vertex], std::move(kept)});
  }
  if (retraction.edges == edges_before) co_return;
  const size_t parts_before = rework.part_ends.size();
  co_await plan_splits(graph, parts, pace, rework);
  retraction.new_sets += rework.part_ends.size() - parts_before;
}

}  // namespace uf

#include "router/graph/mending.h"

#include "libuf/sets/disjoint_sets.h"

namespace uf {
namespace {

constexpr uint32_t kNoVertex = UINT32_MAX;

class Mending {
 public:
  Mending(Hold& hold, const SetGraph& graph, Leavers leavers, Rework& rework)
      : hold_(hold),
        graph_(graph),
        rework_(rework),
        erases_(leavers.are_erased),
        leaves_(graph.size()),
        lost_an_edge_(graph.size()),
        parts_(graph.size()) {
    const Forest& forest = hold.with().catalog.forest();
    for (const ItemId item : leavers.items)
      leaves_[graph.vertex(forest.birth(item)).value()] = true;
  }

  Job<> drop_edges() {
    for (uint32_t vertex = 0; vertex < graph_.size(); ++vertex) {
      std::string kept;
      EdgeListWriter writer(kept);
      for (EdgeListReader reader(graph_.lists[vertex]); const ListedEdge* edge = reader.next();) {
        if (takes(vertex, *edge)) writer.add(*edge);
        if (hold_.pace().step_ends_after(1)) co_yield Progress::kBusy;
      }
      if (!is_erased(vertex) && kept != graph_.lists[vertex])
        rework_.lists.push_back({Effect::Kind::kSetEdges, graph_.items[vertex], std::move(kept)});
    }
  }

  // Each part is represented by its oldest member that lost an edge, or else by its oldest.
  Job<> join_parts() {
    std::vector<uint32_t> representatives(graph_.size(), kNoVertex);  // By root.
    for (uint32_t vertex = 0; vertex < graph_.size(); ++vertex) {
      uint32_t& chosen = representatives[parts_.root(vertex)];
      if (chosen == kNoVertex || (lost_an_edge_[vertex] && !lost_an_edge_[chosen])) chosen = vertex;
      if (hold_.pace().step_ends_after(1)) co_yield Progress::kBusy;
    }
    const uint64_t now = hold_.with().environment.milliseconds_since_1970();
    uint32_t first_to_stay = kNoVertex;
    uint32_t first_to_leave = kNoVertex;
    for (uint32_t vertex = 0; vertex < graph_.size(); ++vertex) {
      if (hold_.pace().step_ends_after(1)) co_yield Progress::kBusy;
      if (is_erased(vertex) || representatives[parts_.root(vertex)] != vertex) continue;
      uint32_t& first = leaves_[vertex] ? first_to_leave : first_to_stay;
      if (first == kNoVertex) {
        first = vertex;
        continue;
      }
      std::string list;
      EdgeListWriter(list).add({graph_.births[first], kUnrecorded, now});
      rework_.lists.push_back({Effect::Kind::kAddEdges, graph_.items[vertex], std::move(list)});
    }
  }

 private:
  bool is_erased(uint32_t vertex) const { return erases_ && leaves_[vertex]; }

  // Whether the edge stays.
  bool takes(uint32_t vertex, const ListedEdge& edge) {
    const std::optional<uint32_t> other = graph_.vertex(edge.older);
    if (other && leaves_[*other] == leaves_[vertex]) {
      parts_.unite(vertex, *other);
      return true;
    }
    if (other) lost_an_edge_[*other] = true;
    if (edge.older != kNeedsMending) lost_an_edge_[vertex] = true;
    return false;
  }

  Hold& hold_;
  const SetGraph& graph_;
  Rework& rework_;
  bool erases_;
  std::vector<bool> leaves_;
  std::vector<bool> lost_an_edge_;
  DisjointSets parts_;
};

}  // namespace

Job<> plan_mending(Hold& hold, SetId set, Leavers leavers, Rework& rework) {
  const std::optional<SetGraph> graph = co_await hold.graph_of(set);
  if (!graph) {
    rework.unmended.push_back(set);
    co_return;
  }
  Mending mending(hold, *graph, leavers, rework);
  co_await mending.drop_edges();
  co_await mending.join_parts();
}

}  // namespace uf

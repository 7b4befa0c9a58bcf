#include "router/graph/path.h"

#include <deque>

namespace uf {
namespace {

constexpr uint32_t kNone = UINT32_MAX;

// Each vertex's neighbours, as linked lists.
struct Neighbours {
  struct Link {
    uint32_t vertex;
    uint32_t next;
  };

  void add(uint32_t vertex, uint32_t neighbour) {
    links.push_back({neighbour, std::exchange(firsts[vertex], links.size())});
  }

  std::vector<uint32_t> firsts;
  std::vector<Link> links;
};

Job<> find_neighbours(const SetGraph& graph, Neighbours& neighbours, Pace& pace) {
  neighbours.firsts.assign(graph.size(), kNone);
  neighbours.links.reserve(size_t{2} * graph.size());
  for (uint32_t vertex = 0; vertex < graph.size(); ++vertex) {
    for (EdgeListReader reader(graph.lists[vertex]); const ListedEdge* edge = reader.next();) {
      if (const std::optional<uint32_t> other = graph.vertex(edge->older)) {
        neighbours.add(vertex, *other);
        neighbours.add(*other, vertex);
      }
      if (pace.step_ends_after(1)) co_yield Progress::kBusy;
    }
  }
}

}  // namespace

// It searches breadth first from the far end, so that the path can be read off in its order.
Job<std::vector<uint32_t>> shortest_path(const SetGraph& graph, uint32_t from, uint32_t to,
                                         Pace& pace) {
  Neighbours neighbours;
  co_await find_neighbours(graph, neighbours, pace);
  std::vector<uint32_t> onward(graph.size(), kNone);
  onward[to] = to;
  for (std::deque<uint32_t> queue(1, to); !queue.empty() && onward[from] == kNone;
       queue.pop_front()) {
    for (uint32_t link = neighbours.firsts[queue.front()]; link != kNone;
         link = neighbours.links[link].next) {
      if (const uint32_t vertex = neighbours.links[link].vertex; onward[vertex] == kNone) {
        onward[vertex] = queue.front();
        queue.push_back(vertex);
      }
      if (pace.step_ends_after(1)) co_yield Progress::kBusy;
    }
  }
  std::vector<uint32_t> path;
  if (onward[from] != kNone) path.push_back(from);
  while (!path.empty() && path.back() != to) path.push_back(onward[path.back()]);
  co_return std::move(path);
}

ListedEdge edge_between(const SetGraph& graph, uint32_t a, uint32_t b) {
  ListedEdge found;
  for (EdgeListReader reader(graph.lists[std::max(a, b)]);
       const ListedEdge* edge = reader.next();) {
    if (edge->older != graph.births[std::min(a, b)]) continue;
    found = *edge;
    if (found.label != kUnrecorded) break;
  }
  return found;
}

}  // namespace uf

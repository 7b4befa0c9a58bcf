#include "router/catalog/edge_recorder.h"

namespace uf {

EdgeRecorder::EdgeRecorder(Catalog& catalog) : catalog_(catalog) {
  catalog.on_edges_written.emplace_back([this](const Effect& effect) {
    if (effect.kind == Effect::Kind::kSetEdges) ++removals_;
  });
}

void EdgeRecorder::record(std::span<Edge> edges, std::string_view label, uint64_t milliseconds) {
  const Forest& forest = catalog_.forest();
  for (Edge& edge : edges) {
    if (forest.birth(edge.a) < forest.birth(edge.b)) std::swap(edge.a, edge.b);
  }
  const auto younger = [&](const Edge& edge) { return forest.birth(edge.a); };
  if (!std::ranges::is_sorted(edges, {}, younger)) std::ranges::stable_sort(edges, {}, younger);
  for (auto edge = edges.begin(); edge != edges.end();) {
    const ItemId owner = edge->a;
    listed_.clear();
    for (; edge != edges.end() && edge->a == owner; ++edge) {
      if (edge->b != owner)
        listed_.push_back({forest.birth(edge->b), label, milliseconds, edge->score});
    }
    if (!listed_.empty())
      catalog_.write_edges(Effect::Kind::kAddEdges, owner, with_edges({}, listed_));
  }
}

void EdgeRecorder::drop_recent(std::vector<Edge>& edges, std::string_view label) {
  constexpr size_t kRemembered = 1021;
  recent_.resize(kRemembered);
  std::erase_if(edges, [&](const Edge& edge) {
    const Birth a = catalog_.forest().birth(edge.a);
    const Birth b = catalog_.forest().birth(edge.b);
    const std::pair<Birth, Birth> ends = std::minmax(a, b);
    Recent& recent = recent_[(ends.first * 31 + ends.second) % kRemembered];
    if (recent.ends == ends && recent.label == label && recent.removals == removals_) return true;
    recent = {ends, std::string(label), removals_};
    return false;
  });
}

}  // namespace uf

#include "router/catalog/edge_recorder.h"

namespace uf {

EdgeRecorder::EdgeRecorder(Catalog& catalog) : catalog_(catalog) {
  catalog.on_edges_written.emplace_back([this](const Effect& effect) {
    if (effect.kind == Effect::Kind::kSetEdges) ++removals_;
  });
}

void EdgeRecorder::record(std::span<const Edge> edges, std::string_view label,
                          uint64_t milliseconds) {
  const Forest& forest = catalog_.forest();
  sorted_.clear();
  for (uint32_t place = 0; place < edges.size(); ++place) {
    const Birth a = forest.birth(edges[place].a);
    const Birth b = forest.birth(edges[place].b);
    if (a != b)
      sorted_.push_back(
          {std::max(a, b), std::min(a, b), place, a > b ? edges[place].a : edges[place].b});
  }
  std::ranges::sort(sorted_);
  for (auto one = sorted_.begin(); one != sorted_.end();) {
    const ItemId owner = one->owner;
    list_.clear();
    EdgeListWriter writer(list_);
    for (Birth older = 0; one != sorted_.end() && one->owner == owner; ++one) {
      if (std::exchange(older, one->older) != one->older)
        writer.add({older, label, milliseconds, edges[one->place].score});
    }
    catalog_.write_edges(Effect::Kind::kAddEdges, owner, list_);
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

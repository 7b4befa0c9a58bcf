#include "tools/import/graph_window.h"

#include <cmath>

#include "libuf/sets/disjoint_sets.h"
#include "tools/output/progress.h"

namespace uf::import {
namespace {

// Of one piece: little enough that no command stalls other clients.
constexpr size_t kPieceEdges = 8192;
constexpr size_t kPieceKeyBytes = 1 << 20;

constexpr size_t kPrefetchEdges = 16;
constexpr uint32_t kUnnumbered = UINT32_MAX;

}  // namespace

void GraphWindow::add(const input::KeyGroups& rows) {
  const uint32_t first_new = records_.end();
  found_.resize(rows.keys.size());
  records_.intern_all(rows.keys, found_);
  for (uint32_t record = first_new; record < records_.end(); record = records_.next(record)) {
    records_.link(record) = records_by_number_.size();
    records_by_number_.push_back(record);
  }
  for (size_t first = 0; const input::KeyGroups::Group& row : rows.groups) {
    for (size_t other = std::min<size_t>(first + 1, row.end - 1); other < row.end; ++other)
      edges_.push_back(
          {records_.link(found_[first]), records_.link(found_[other]), row.score.value_or(NAN)});
    first = row.end;
  }
}

// A counting sort of the edges' places by set.
std::vector<uint32_t> GraphWindow::order_by_set(std::vector<uint32_t>& set_ends) {
  DisjointSets sets(records_by_number_.size());
  for (const Edge& edge : edges_) sets.unite(edge.a, edge.b);
  std::vector<uint32_t> roots(edges_.size());
  set_ends.assign(records_by_number_.size(), 0);
  for (size_t i = 0; i < edges_.size(); ++i) roots[i] = sets.root(edges_[i].a);
  for (const uint32_t root : roots) ++set_ends[root];
  uint32_t total = 0;
  for (uint32_t& size : set_ends) total += std::exchange(size, total);
  std::vector<uint32_t> order(edges_.size());
  for (uint32_t i = 0; i < edges_.size(); ++i) order[set_ends[roots[i]]++] = i;
  set_ends.erase(std::unique(set_ends.begin(), set_ends.end()), set_ends.end());
  return order;
}

// The edges that bring a new key stay in their order, which gives the keys their ages. The others
// follow by their younger keys, so that a node rewrites each of its pages once more, and not often.
void GraphWindow::order_large_set(std::span<uint32_t> places) const {
  std::vector<std::pair<uint32_t, uint32_t>> others;  // The younger key, and the place.
  size_t kept = 0;
  for (uint32_t next_new = 0; const uint32_t place : places) {
    const uint32_t younger = std::max(edges_[place].a, edges_[place].b);
    if (younger < next_new) {
      others.emplace_back(younger, place);
    } else {
      next_new = younger + 1;
      places[kept++] = place;
    }
  }
  std::ranges::sort(others);
  for (const auto& [younger, place] : others) places[kept++] = place;
}

void GraphWindow::drain(const TakeGraph& take) {
  if (edges_.empty()) return;
  records_.stop_interning();
  std::vector<uint32_t> set_ends;
  std::vector<uint32_t> order = order_by_set(set_ends);
  for (uint32_t begin = 0; const uint32_t end : set_ends) {
    if (end - begin > kPieceEdges) order_large_set(std::span(order).subspan(begin, end - begin));
    begin = end;
  }
  for (const uint32_t record : records_by_number_) records_.link(record) = kUnnumbered;

  // From here on, a record's link is its key's number in the piece.
  std::vector<uint32_t> numbered;
  std::vector<std::string_view> keys;
  std::vector<NumberedEdge> edges;
  size_t key_bytes = 0;
  const auto number_in_piece = [&](uint32_t number) {
    const uint32_t record = records_by_number_[number];
    if (records_.link(record) == kUnnumbered) {
      records_.link(record) = keys.size();
      numbered.push_back(record);
      key_bytes += keys.emplace_back(records_.key(record)).size();
    }
    return records_.link(record);
  };
  const auto edge_ahead = [&](size_t place) -> const Edge& {
    return edges_[order[std::min(place, order.size() - 1)]];
  };
  output::Progress progress("storing", edges_.size(), "edge");
  auto set_end = set_ends.begin();
  for (size_t place = 0, set_start = 0; place < order.size(); progress.advance()) {
    if (keys.empty()) number_in_piece(edges_[order[set_start]].a);  // It leads each piece.
    prefetch_memory(&edge_ahead(place + 3 * kPrefetchEdges));
    for (const uint32_t Edge::*end : {&Edge::a, &Edge::b}) {
      prefetch_memory(&records_by_number_[edge_ahead(place + 2 * kPrefetchEdges).*end]);
      records_.prefetch(records_by_number_[edge_ahead(place + kPrefetchEdges).*end]);
    }
    const Edge& edge = edges_[order[place++]];
    edges.push_back({number_in_piece(edge.a), number_in_piece(edge.b)});
    if (!std::isnan(edge.score)) edges.back().score = edge.score;
    if (place < *set_end && edges.size() < kPieceEdges && key_bytes < kPieceKeyBytes) continue;
    take(keys, edges);
    if (place == *set_end) set_start = *set_end++;
    for (const uint32_t record : numbered) records_.link(record) = kUnnumbered;
    numbered.clear();
    keys.clear();
    edges.clear();
    key_bytes = 0;
  }
}

}  // namespace uf::import

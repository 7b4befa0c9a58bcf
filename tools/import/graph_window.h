#pragma once

#include <functional>

#include "libuf/wire/edges.h"
#include "tools/import/join_limits.h"
#include "tools/input/pairs/pair_format.h"

namespace uf::import {

// What Joiner is for a store without edges. It gathers rows in memory, and gives them back set by
// set, so that most keys are born on the node where they will stay.
class GraphWindow {
 public:
  using TakeGraph = std::function<void(std::span<const std::string_view> keys,
                                       std::span<const NumberedEdge> edges)>;

  explicit GraphWindow(uint64_t window_keys) : limit_{window_keys / 2} {}

  void add(const input::KeyGroups& rows);
  bool is_full() const { return limit_.is_passed_by(records_) || edges_.size() > limit_.keys; }

  // Gives the sets in order of first appearance, and the keys of each in that order too. A
  // large set comes in pieces. Nothing can be added afterwards.
  void drain(const TakeGraph& take);

 private:
  // Its ends are keys' numbers. A row of one key gives an edge from that key to itself.
  struct Edge {
    uint32_t a;
    uint32_t b;
    double score;  // Not a number if it has none.
  };

  std::vector<uint32_t> order_by_set(std::vector<uint32_t>& set_ends);
  void order_large_set(std::span<uint32_t> places) const;

  TableLimit limit_;
  KeyRecords records_;  // A record's link is its key's number.
  std::vector<uint32_t> records_by_number_;
  std::vector<Edge> edges_;
  std::vector<uint32_t> found_;
};

}  // namespace uf::import

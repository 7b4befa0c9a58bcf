#pragma once

#include <optional>
#include <queue>
#include <vector>

#include "libuf/placement/layout.h"

namespace uf::placement {

// One rebalance: it moves sets until every node fits the capacity, with room left on one of them
// for the *incoming set*, which the caller has unassigned and will assign there.
//
// Each way of trying has a `limit`, at most the capacity, and either succeeds or changes nothing.
// It leaves every node that it touches at or below the limit, or with one larger set alone.
class Rebalancer {
 public:
  struct IncomingSet {
    uint64_t size = 0;  // 0 if there is none.
    NodeId node{};      // Where it would like to be; after a success, where its room is.
  };
  struct Move {
    SetId set;
    NodeId from;
  };

  Rebalancer(Layout& layout, uint64_t capacity, IncomingSet incoming)
      : layout_(layout), capacity_(capacity), incoming_(incoming) {}

  // The cheap way. Sheds from the incoming set's node and the overfull ones. A shed set that finds
  // no room pushes out smaller sets elsewhere, and so on down.
  bool shed(uint64_t limit);
  // The thorough way (section 5.2.3). Packs the large sets by search; the small ones then fit.
  bool repack(uint64_t limit);
  // The exact way (section 3.2.2): perfect balance, with the fewest items away from their origins.
  // `incoming_set` has the incoming set's origins. No set may be on a node that is being drained.
  bool balance_exactly(SetId incoming_set);

  NodeId incoming_node() const { return incoming_.node; }
  const std::vector<Move>& moves() const { return moves_; }  // A set may be back where it was.
  uint64_t failed_searches() const { return failed_searches_; }

 private:
  void begin(uint64_t limit);
  uint64_t size(SetId set) const { return layout_.sets()[set].size; }
  uint64_t weight(uint64_t size) const { return std::min(size, limit_); }
  uint64_t load(NodeId node) const;
  uint64_t mean_load() const;
  bool evict(NodeId node, uint64_t down_to, uint64_t largest);
  bool place(SetId set);
  bool place_evicted();
  void roll_back();

  Layout& layout_;
  uint64_t capacity_;
  IncomingSet incoming_;
  uint64_t limit_ = 0;
  uint64_t largest_small_ = 0;
  std::vector<Move> moves_;
  std::priority_queue<std::pair<uint64_t, SetId>> evicted_;  // By size.
  uint64_t failed_searches_ = 0;
};

}  // namespace uf::placement

#pragma once

#include <deque>
#include <map>

#include "router/catalog/catalog.h"

namespace uf {

struct Move {
  ItemId item;
  Birth birth;  // Tells the item from a later one with the same id.
  NodeId from;
  NodeId to;
  bool filler;  // An item of a spread set that makes room, rather than one going home.
};

// The moves that wait for room, by source and destination, and the choice of which go next.
class MoveQueues {
 public:
  struct Budget {
    int64_t items;
    int64_t bytes;
  };

  MoveQueues(Catalog& catalog, const Placement& placement, const NodeLoads& loads)
      : catalog_(catalog), placement_(placement), loads_(loads) {}

  void add(ItemId item, NodeId to, bool filler);
  void put_back(const Move& move);
  void postpone(const Move& move);  // To the next sweep, without holding up this one.
  void give_up();                   // Marks every waiting item for the next sweep.

  // Moves that fit when carried out together. They go into free room if there is any, and
  // otherwise round a cycle of full nodes, which leaves every load as it was.
  std::vector<Move> next_chunk(Budget budget);
  // The next chunk will be one move, or one turn of a cycle: a single item from each node.
  void make_next_chunk_least() { next_chunk_is_least_ = true; }
  // Takes out the moves that are no longer wanted or no longer fit.
  void keep_feasible(std::vector<Move>& chunk);

  size_t size() const { return size_; }
  uint64_t cycles_turned() const { return cycles_turned_; }
  // The node's load once every waiting move is done.
  int64_t final_load(NodeId node) const { return loads_.count(node) + net_arrivals_[index(node)]; }

 private:
  using Route = std::pair<NodeId, NodeId>;
  struct Waiting {
    ItemId item;
    bool filler;
  };

  bool is_open(Route route) const;
  bool still_wanted(const Move& move);
  bool take(Route route, std::vector<Move>& chunk, Budget& budget);
  void count(Route route, int change);
  std::vector<Route> find_cycle() const;

  Catalog& catalog_;
  const Placement& placement_;
  const NodeLoads& loads_;
  std::map<Route, std::deque<Waiting>> queues_;
  std::array<int64_t, kMaxNodes> net_arrivals_{};
  size_t size_ = 0;
  bool next_chunk_is_least_ = false;
  uint64_t cycles_turned_ = 0;
};

}  // namespace uf

#pragma once

#include <optional>
#include <vector>

#include "libuf/placement/bipartition_tree.h"
#include "libuf/placement/placed_forest.h"
#include "tools/simulate/distributed/messages.h"

namespace uf::simulate::distributed {

// What every server is told at the start, beside its own items. It does not include the item count.
struct Rules {
  size_t nodes = 0;
  NodeId root{};
  Policy policy = Policy::kPaper;  // Or kPaperExact.
  double epsilon = 0.1;
  uint64_t reserve = 0;
};

// The extra duties of the root server. It counts the items, checks the stopping criterion and plans
// each rebalance, and knows only what messages have told it.
class Root {
 public:
  Root(const Rules& rules, Outbox& outbox);

  void on(NodeId from, const Load& load);
  void on(NodeId from, const Check& check);
  void on(NodeId from, const Declaration& declaration);
  void on(NodeId from, const Overflow&);
  void on(NodeId from, const StartedHere& started);
  void on(NodeId from, const Merged& merged);
  // Throws if the rebalance finds no room for the union.
  void on(NodeId from, const EndOfReport&);

 private:
  void broadcast(const Message& message);
  void answer_check();
  void rebalance();
  std::vector<Order> replay(const Merged& merged);

  Rules rules_;
  Outbox& outbox_;
  size_t awaited_servers_;  // In the census, or in a rebalance.
  uint32_t items_ = 0;

  // While voting. The paper has the receiver of a set check the criterion, but the counts span
  // several servers, so one of them has to keep them.
  placement::BipartitionTree tree_;
  std::vector<uint64_t> loads_;
  std::optional<Check> check_;
  NodeId coordinator_{};  // Who sent it.
  uint32_t declared_items_ = 0;

  // For rebalances: the whole system, as of the last one.
  std::optional<placement::PlacedForest> model_;
  std::vector<NodeId> homes_;  // By set, and so at first each item's origin.
  std::vector<Merged> reported_;
};

}  // namespace uf::simulate::distributed

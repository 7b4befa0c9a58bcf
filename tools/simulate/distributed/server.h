#pragma once

#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "libuf/placement/voting.h"
#include "tools/simulate/distributed/root.h"

namespace uf::simulate::distributed {

// One server of the distributed protocol: unions and messages in, messages out. It starts from its
// own items and the rules, and can reach nothing but its outbox. It also sends messages to itself,
// so that a union within a server takes the same steps as any other.
class Server {
 public:
  Server(NodeId self, std::span<const ItemId> items, const Rules& rules, Outbox& outbox);

  // `mine` is on this server. All messages of the union before must have been delivered.
  void unite(ItemId mine, ItemId other, Time time);
  void receive(NodeId from, const Message& message);

  bool holds(ItemId item) const { return set_of_.contains(item); }

 private:
  struct Member {
    ItemId item;
    NodeId origin;
  };
  struct Set {
    std::vector<Member> members;
    std::vector<placement::OriginCount> origins;
  };

  // The union that this server coordinates, because it has the larger set.
  struct PendingUnion {
    SetSummary larger;
    SetSummary smaller;
    NodeId smaller_home{};
    std::vector<placement::OriginCount> origins{};  // Of the joined set, as the ballots come in.
    uint32_t polled_items = 0;
    NodeId destination{};
  };

  void on(NodeId from, const Total& total);
  void on(NodeId from, const Meet& meet);
  void on(NodeId from, const Defer& defer);
  void on(NodeId from, const Poll& poll);
  void on(NodeId from, const Ballot& ballot);
  void on(NodeId from, const Declare& declare);
  void on(NodeId from, const Approve&);
  void on(NodeId from, const Switch&);
  void on(NodeId from, const Collect&);
  void on(NodeId from, const Order& order);
  void on(NodeId from, const Move& move);
  template <typename ForRoot>
  void on(NodeId from, const ForRoot& message) {
    root_.value().on(from, message);
  }

  void coordinate(SetId larger, SetSummary smaller, NodeId smaller_home, Time time);
  placement::Merge pending_merge() const;
  void propose(NodeId destination);
  void small_large_rebalance();
  void carry_out(NodeId destination);

  SetSummary summary_of(SetId set) const;
  void send(NodeId to, const Message& message) { outbox_.push_back({to, message}); }

  NodeId self_;
  Rules rules_;
  Outbox& outbox_;
  placement::BipartitionTree tree_;  // Only its shape: the root keeps the counts.
  std::optional<Root> root_;         // On the root server alone.

  std::unordered_map<ItemId, SetId> set_of_;
  std::unordered_map<SetId, Set> sets_;
  uint64_t total_items_ = 0;  // From the census, or the reserve if that is larger.
  Phase phase_ = Phase::kVoting;
  std::optional<PendingUnion> pending_;
  std::vector<Message> unreported_;  // What the root will need for its next rebalance.
};

}  // namespace uf::simulate::distributed

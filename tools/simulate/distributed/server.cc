#include "tools/simulate/distributed/server.h"

#include <algorithm>

namespace uf::simulate::distributed {

using placement::OriginCount;

Server::Server(NodeId self, std::span<const ItemId> items, const Rules& rules, Outbox& outbox)
    : self_(self), rules_(rules), outbox_(outbox), tree_(placement::first_nodes(rules.nodes)) {
  if (self == rules.root) root_.emplace(rules, outbox);
  for (const ItemId item : items) {
    on(self, Move{item, self, SetId{index(item)}});
    unreported_.emplace_back(StartedHere{item});
  }
  send(rules.root, Load{static_cast<uint32_t>(items.size())});
}

void Server::receive(NodeId from, const Message& message) {
  std::visit([&](const auto& content) { on(from, content); }, message);
}

void Server::on(NodeId, const Total& total) {
  total_items_ = std::max<uint64_t>(total.items, rules_.reserve);
}

SetSummary Server::summary_of(SetId set) const {
  return {set, static_cast<uint32_t>(sets_.at(set).members.size())};
}

// Finding the coordinator.

void Server::unite(ItemId mine, ItemId other, Time time) {
  outbox_.push_back({other, Meet{other, summary_of(set_of_.at(mine)), time}});
}

void Server::on(NodeId from, const Meet& meet) {
  const SetSummary theirs = meet.mine;
  const SetSummary ours = summary_of(set_of_.at(meet.yours));
  if (ours.id == theirs.id) return;
  if (ours.size > theirs.size) return coordinate(ours.id, theirs, from, meet.time);
  send(from, Defer{theirs.id, ours, meet.time});
}

void Server::on(NodeId from, const Defer& defer) {
  coordinate(defer.yours, defer.mine, from, defer.time);
}

void Server::coordinate(SetId larger, SetSummary smaller, NodeId smaller_home, Time time) {
  unreported_.emplace_back(Merged{time, larger, smaller.id});
  pending_ = PendingUnion{summary_of(larger), smaller, smaller_home};
  if (phase_ != Phase::kVoting) return small_large_rebalance();
  if (!is_vote_due(pending_merge(), total_items_, rules_.nodes)) return propose(self_);
  pending_->origins = sets_.at(larger).origins;
  send(smaller_home, Poll{smaller.id});
}

// The vote of Algorithms 2 and 4.

placement::Merge Server::pending_merge() const {
  const uint64_t larger_size = pending_->larger.size;
  return {larger_size, self_, larger_size + pending_->smaller.size, pending_->origins};
}

void Server::on(NodeId from, const Poll& poll) {
  for (const OriginCount origin : sets_.at(poll.set).origins) send(from, Ballot{origin});
}

void Server::on(NodeId, const Ballot& ballot) {
  add_origin(pending_->origins, ballot.origin);
  pending_->polled_items += ballot.origin.count;
  if (pending_->polled_items < pending_->smaller.size) return;
  propose(choose_by_voting(pending_merge(), total_items_, tree_));
}

// The check of the stopping criterion, before anything moves.

void Server::propose(NodeId destination) {
  uint32_t moving_items = 0;
  const auto declare = [&](SetSummary set, NodeId home) {
    if (home == destination) return;
    moving_items += set.size;
    send(home, Declare{set.id, destination});
  };
  declare(pending_->larger, self_);
  declare(pending_->smaller, pending_->smaller_home);
  if (moving_items == 0) return carry_out(destination);
  pending_->destination = destination;
  send(rules_.root, Check{destination, moving_items});
}

void Server::on(NodeId, const Declare& declare) {
  for (const OriginCount origin : sets_.at(declare.set).origins) {
    send(rules_.root, Declaration{origin, declare.to});
  }
}

void Server::on(NodeId, const Approve&) { carry_out(pending_->destination); }

void Server::on(NodeId, const Switch&) {
  phase_ = Phase::kRebalancing;
  if (pending_) small_large_rebalance();
}

// Algorithm 1, whose rebalancing step is the root's.

void Server::small_large_rebalance() {
  const uint64_t arriving = pending_->smaller_home == self_ ? 0 : pending_->smaller.size;
  const uint64_t capacity = node_capacity(rules_.epsilon, total_items_, 0, rules_.nodes);
  if (set_of_.size() + arriving <= capacity) return carry_out(self_);
  pending_.reset();
  send(rules_.root, Overflow{});
}

void Server::on(NodeId from, const Collect&) {
  for (const Message& message : unreported_) send(from, message);
  unreported_.clear();
  send(from, EndOfReport{});
}

// Moves.

void Server::carry_out(NodeId destination) {
  const SetId joined = pending_->larger.id;
  if (destination != self_) send(self_, Order{joined, destination, joined});
  send(pending_->smaller_home, Order{pending_->smaller.id, destination, joined});
  pending_.reset();
}

void Server::on(NodeId, const Order& order) {
  for (const auto [item, origin] : sets_.at(order.set).members) {
    set_of_.erase(item);
    send(order.to, Move{item, origin, order.into});
  }
  sets_.erase(order.set);
}

void Server::on(NodeId, const Move& move) {
  set_of_[move.item] = move.into;
  Set& set = sets_[move.into];
  set.members.push_back({move.item, move.origin});
  add_origin(set.origins, {move.origin, 1});
}

}  // namespace uf::simulate::distributed

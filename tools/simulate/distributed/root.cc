#include "tools/simulate/distributed/root.h"

#include <algorithm>

#include "libuf/base/check.h"
#include "libuf/placement/voting.h"

namespace uf::simulate::distributed {

Root::Root(const Rules& rules, Outbox& outbox)
    : rules_(rules),
      outbox_(outbox),
      awaited_servers_(rules.nodes),
      tree_(placement::first_nodes(rules.nodes)),
      loads_(rules.nodes) {}

void Root::broadcast(const Message& message) {
  for (const NodeId node : tree_.nodes()) outbox_.push_back({node, message});
}

void Root::on(NodeId from, const Load& load) {
  loads_[index(from)] = load.items;
  items_ += load.items;
  if (--awaited_servers_ > 0) return;
  rules_.reserve = std::max<uint64_t>(rules_.reserve, items_);
  homes_.resize(items_);
  broadcast(Total{items_});
}

void Root::on(NodeId from, const Check& check) {
  check_ = check;
  coordinator_ = from;
  answer_check();
}

// It counts at once. If the move is then refused, voting is over and the counts are not needed.
void Root::on(NodeId from, const Declaration& declaration) {
  const auto [origin, to] = declaration;
  tree_.move(std::array{origin}, from, to);
  loads_[index(from)] -= origin.count;
  loads_[index(to)] += origin.count;
  declared_items_ += origin.count;
  answer_check();
}

void Root::answer_check() {
  if (!check_ || declared_items_ < check_->items) return;
  const double spare = placement::augmentation(rules_.epsilon, rules_.reserve, rules_.nodes);
  const uint64_t capacity = node_capacity(rules_.epsilon, items_, rules_.reserve, rules_.nodes);
  if (tree_.is_overloaded(check_->to, spare) || loads_[index(check_->to)] > capacity) {
    broadcast(Switch{});
  } else {
    outbox_.push_back({coordinator_, Approve{}});
  }
  check_.reset();
  declared_items_ = 0;
}

void Root::on(NodeId, const Overflow&) {
  awaited_servers_ = rules_.nodes;
  broadcast(Collect{});
}

void Root::on(NodeId from, const StartedHere& started) { homes_[index(started.item)] = from; }

void Root::on(NodeId, const Merged& merged) { reported_.push_back(merged); }

void Root::on(NodeId, const EndOfReport&) {
  if (--awaited_servers_ == 0) rebalance();
}

// The servers have carried out every reported union but the last, which is the one that overflowed.
void Root::rebalance() {
  if (!model_) {
    model_.emplace(PlacementOptions{rules_.policy, rules_.epsilon, rules_.reserve, tree_.nodes()});
    for (const NodeId origin : homes_) model_->add(origin);
  }
  std::ranges::sort(reported_, {}, &Merged::time);
  for (const Merged& merged : reported_) {
    for (const Order& order : replay(merged)) {
      NodeId& home = homes_[index(order.set)];
      if (&merged == &reported_.back()) outbox_.push_back({home, order});
      home = order.to;
    }
  }
  reported_.clear();
}

// Makes the union in the model, and returns the orders that would bring the servers to that state.
std::vector<Order> Root::replay(const Merged& merged) {
  Placement& placement = model_->placement();
  const SetId joined = model_->unite(merged.larger, merged.smaller);
  const std::optional<NodeId> home = placement.home(joined);
  if (!home) {
    fail(ErrorKind::kCapacity,
         "union {} makes a set of {} items, and no rebalance finds room for it on nodes that hold "
         "{}; the distributed protocol cannot spread a set, so raise --epsilon or --reserve",
         merged.time, model_->size(joined), placement.capacity());
  }
  std::vector<Order> orders = {{merged.smaller, *home, joined}};
  for (const SetId set : placement.moved_sets()) {
    orders.push_back({set, placement.home(set).value(), set});
  }
  placement.moved_sets().clear();
  return orders;
}

}  // namespace uf::simulate::distributed

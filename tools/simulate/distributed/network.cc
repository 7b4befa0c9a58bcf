#include "tools/simulate/distributed/network.h"

#include "libuf/base/check.h"

namespace uf::simulate::distributed {

Network::Network(const Rules& rules, std::span<const NodeId> origins)
    : addresses_(origins.begin(), origins.end()) {
  UF_CHECK(rules.policy == Policy::kPaper || rules.policy == Policy::kPaperExact);
  std::vector<std::vector<ItemId>> items(rules.nodes);
  for (uint32_t item = 0; item < origins.size(); ++item) {
    items.at(index(origins[item])).push_back(ItemId{item});
  }
  for (const NodeId node : placement::first_nodes(rules.nodes)) {
    servers_.emplace_back(node, items[index(node)], rules, outbox_);
    take_outbox(node);
  }
  deliver_all();
}

void Network::unite(uint32_t first, uint32_t second) {
  const NodeId node = node_of(first);
  servers_[index(node)].unite(ItemId{first}, ItemId{second}, ++now_);
  take_outbox(node);
  deliver_all();
}

NodeId Network::node_of(uint32_t item) const {
  const NodeId node = addresses_.at(item);
  UF_CHECK(servers_[index(node)].holds(ItemId{item}));
  return node;
}

void Network::take_outbox(NodeId sender) {
  for (const Envelope& envelope : outbox_) in_flight_.push_back({sender, envelope});
  outbox_.clear();
}

void Network::deliver_all() {
  for (; !in_flight_.empty(); in_flight_.pop_front()) {
    const auto [from, envelope] = in_flight_.front();
    const ItemId* const item = std::get_if<ItemId>(&envelope.to);
    const NodeId to = item ? node_of(index(*item)) : std::get<NodeId>(envelope.to);
    if (to != from) {
      const Kind kind = std::visit([](auto content) { return content.kKind; }, envelope.message);
      ++counts_.by_kind[static_cast<size_t>(kind)];
    }
    if (const Move* move = std::get_if<Move>(&envelope.message)) addresses_[index(move->item)] = to;
    servers_[index(to)].receive(from, envelope.message);
    take_outbox(to);
  }
}

}  // namespace uf::simulate::distributed

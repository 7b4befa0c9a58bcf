#pragma once

#include <deque>
#include <span>
#include <vector>

#include "tools/simulate/distributed/server.h"

namespace uf::simulate::distributed {

// The servers, and the wires between them. It delivers messages in the order in which they were
// sent, and counts those that go from one server to another. It decides nothing.
class Network {
 public:
  // Item i starts on origins[i].
  Network(const Rules& rules, std::span<const NodeId> origins);
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;

  // Gives the union to the server that has `first`, and delivers messages until none is left.
  void unite(uint32_t first, uint32_t second);

  NodeId node_of(uint32_t item) const;
  const MessageCounts& counts() const { return counts_; }

 private:
  struct InFlight {
    NodeId from;
    Envelope envelope;
  };

  void take_outbox(NodeId sender);
  void deliver_all();

  Outbox outbox_;  // Emptied after each step, so no server sees what another has put there.
  std::deque<Server> servers_;
  std::deque<InFlight> in_flight_;
  std::vector<NodeId> addresses_;  // Where each item's last Move went.
  Time now_ = 0;
  MessageCounts counts_;
};

}  // namespace uf::simulate::distributed

#pragma once

// What the servers of the paper's distributed protocol (section 5.1) say to each other. Every
// field is an item, a node, a count of items or a time, so a message has O(log n) bits.

#include <cstdint>
#include <variant>
#include <vector>

#include "libuf/base/ids.h"
#include "libuf/placement/set_table.h"
#include "tools/simulate/distributed/message_counts.h"

namespace uf::simulate::distributed {

// The shared clock. It ticks once for each union.
using Time = uint64_t;

// A set goes by the number of one of its items. A union keeps the larger set's.
struct SetSummary {
  SetId id{};
  uint32_t size = 0;
};

// At the start each server tells the root its load, and the root tells all of them the sum.
struct Load {
  static constexpr Kind kKind = Kind::kCensus;
  uint32_t items;
};
struct Total {
  static constexpr Kind kKind = Kind::kCensus;
  uint32_t items;
};

// "Your item is to join my set." The server with the larger set *coordinates* the union. If that is
// the sender, the receiver says so with Defer.
struct Meet {
  static constexpr Kind kKind = Kind::kMeet;
  ItemId yours;
  SetSummary mine;
  Time time;
};
struct Defer {
  static constexpr Kind kKind = Kind::kMeet;
  SetId yours;
  SetSummary mine;
  Time time;
};

// The coordinator asks where the smaller set's items came from, and gets a Ballot for each origin.
struct Poll {
  static constexpr Kind kKind = Kind::kVote;
  SetId set;
};
struct Ballot {
  static constexpr Kind kKind = Kind::kVote;
  placement::OriginCount origin;
};

// The coordinator asks the root whether so many items may move. It has each set that would move
// declared to the root, an origin at a time. The root answers with Approve, or sends Switch to all.
struct Check {
  static constexpr Kind kKind = Kind::kCheck;
  NodeId to;
  uint32_t items;
};
struct Declare {
  static constexpr Kind kKind = Kind::kCheck;
  SetId set;
  NodeId to;
};
struct Declaration {
  static constexpr Kind kKind = Kind::kCheck;
  placement::OriginCount origin;
  NodeId to;
};
struct Approve {
  static constexpr Kind kKind = Kind::kCheck;
};
struct Switch {
  static constexpr Kind kKind = Kind::kSwitch;
};

// The coordinator has no room. The root asks every server for what it has not yet reported: the
// items that started there, and the unions that it coordinated.
struct Overflow {
  static constexpr Kind kKind = Kind::kRebalance;
};
struct Collect {
  static constexpr Kind kKind = Kind::kRebalance;
};
struct StartedHere {
  static constexpr Kind kKind = Kind::kRebalance;
  ItemId item;
};
struct Merged {
  static constexpr Kind kKind = Kind::kRebalance;
  Time time;
  SetId larger;
  SetId smaller;
};
struct EndOfReport {
  static constexpr Kind kKind = Kind::kRebalance;
};

// "Send this set's items to that node, where they belong to the set `into`."
struct Order {
  static constexpr Kind kKind = Kind::kOrder;
  SetId set;
  NodeId to;
  SetId into;
};
struct Move {
  static constexpr Kind kKind = Kind::kMove;
  ItemId item;
  NodeId origin;
  SetId into;
};

using Message =
    std::variant<Load, Total, Meet, Defer, Poll, Ballot, Check, Declare, Declaration, Approve,
                 Switch, Overflow, Collect, StartedHere, Merged, EndOfReport, Order, Move>;
static_assert(std::is_trivially_copyable_v<Message> && sizeof(Message) <= 32,
              "a message is a few numbers, never a list");

// As in the paper, a message can be addressed to an item, and then goes to the server that has it.
struct Envelope {
  std::variant<NodeId, ItemId> to;
  Message message;
};
using Outbox = std::vector<Envelope>;

}  // namespace uf::simulate::distributed

#pragma once

#include <array>
#include <cstdint>
#include <numeric>
#include <string_view>

namespace uf::simulate::distributed {

// What a message is for. messages.h has the messages of each kind.
enum class Kind : uint8_t { kCensus, kMeet, kVote, kCheck, kSwitch, kRebalance, kOrder, kMove };
inline constexpr std::array<std::string_view, 8> kKindNames = {
    "census", "meet", "vote", "check", "switch", "rebalance", "order", "move"};

// The messages that went from one server to another.
struct MessageCounts {
  std::array<uint64_t, kKindNames.size()> by_kind{};

  uint64_t of(Kind kind) const { return by_kind[static_cast<size_t>(kind)]; }
  uint64_t total() const { return std::reduce(by_kind.begin(), by_kind.end()); }
};

}  // namespace uf::simulate::distributed

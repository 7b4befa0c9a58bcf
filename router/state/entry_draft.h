#pragma once

#include <uf/limits.h>

#include <array>

#include "libuf/wire/effects.h"
#include "router/state/entry.h"

namespace uf {

enum class EventType : uint8_t { kMerge = 1, kSplit, kRename, kDelete };

// The journal entry that is being written. Commands and the mover add to it; the ledger closes it.
class EntryDraft {
 public:
  Position position = 1;

  void add(NodeId node, const Effect& effect) {
    Share& share = shares_[index(node)];
    const size_t before = share.effects.size();
    if (before == 0) nodes_.push_back(share.node = node);
    put_effect(share.effects, effect);
    bytes_ += share.effects.size() - before;
    ++effect_count_;
  }

  // For an update that was just added, whose value may have to change shelves.
  void count_reshelving(NodeId node, SizeClass size_class) {
    constexpr size_t kBytesPerLookup = 512;
    const size_t bytes = kBytesPerLookup + most_bytes_in(size_class);
    shares_[index(node)].reshelved_bytes += bytes;
    bytes_ += bytes;
  }

  // An event is its type (byte), its keys as texts with the set's name first, and a 0 byte.
  void begin_event(EventType type, std::string_view name) {
    put_byte(events_, static_cast<uint8_t>(type));
    add_to_event(name);
    ++event_count_;
  }
  void add_to_event(std::string_view key) { put_text(events_, key); }
  void end_event() { put_byte(events_, 0); }

  bool empty() const { return nodes_.empty(); }
  bool has_share(NodeId node) const { return !shares_[index(node)].effects.empty(); }
  size_t bytes() const { return bytes_ + events_.size(); }
  uint64_t effect_count() const { return effect_count_; }  // In all entries so far.

  std::vector<Share> take_shares() {
    std::vector<Share> shares;
    for (const NodeId node : nodes_) shares.push_back(std::exchange(shares_[index(node)], {}));
    nodes_.clear();
    bytes_ = 0;
    return shares;
  }

  std::pair<std::string, uint64_t> take_events() {
    return {std::exchange(events_, {}), std::exchange(event_count_, 0)};
  }

 private:
  std::array<Share, kMaxNodes> shares_;
  std::vector<NodeId> nodes_;
  size_t bytes_ = 0;
  uint64_t effect_count_ = 0;
  std::string events_;
  uint64_t event_count_ = 0;
};

}  // namespace uf

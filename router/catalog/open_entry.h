#pragma once

#include <uf/limits.h>

#include <array>

#include "libuf/wire/effects.h"
#include "router/catalog/change_feed.h"
#include "router/state/entry.h"

namespace uf {

// The journal entry that is being written, with the store's counters as of it. Commands and the
// mover add to it, and GroupCommit closes it.
class OpenEntry {
 public:
  OpenEntry(Counters stored, Position position)
      : counters_(std::move(stored)), position_(position) {}

  Position position() const { return position_; }
  const Counters& counters() const { return counters_; }
  uint64_t draw_serial() { return counters_.next_serial++; }
  void skip_serials_through(uint64_t used) {
    counters_.next_serial = std::max(counters_.next_serial, used + 1);
  }
  void set_directory_state(DirectoryState state) { counters_.directory = state; }
  EdgeState& edge_state() { return counters_.edges; }
  RuleState& rule_state() { return counters_.rules; }
  void note_clean_tag(Tag tag) {
    counters_.highest_clean_tag = std::max(counters_.highest_clean_tag, tag);
  }
  // Each of these tells all the nodes.
  void set_clean_below(Birth birth, const std::vector<NodeId>& nodes) {
    counters_.clean_below = birth;
    for (const NodeId node : nodes) add(node, {.kind = Effect::Kind::kWriteBack, .number = birth});
  }
  void set_round(uint64_t round, const std::vector<NodeId>& nodes) {
    counters_.round = round;
    for (const NodeId node : nodes) add(node, {.kind = Effect::Kind::kNewRound, .number = round});
  }
  void count_move() { ++counters_.moves; }
  void count_filler_move() { ++counters_.filler_moves_planned; }

  void add(NodeId node, const Effect& effect) {
    Share& share = shares_[index(node)];
    const size_t before = share.effects.size();
    if (before == 0) nodes_.push_back(share.node = node);
    put_effect(share.effects, effect);
    bytes_ += share.effects.size() - before;
    ++effect_count_;
    needs_settling_ |=
        effect.kind < Effect::Kind::kDirectorySet || effect.kind >= Effect::Kind::kAddEdges;
  }

  // For an update that was just added, whose value may have to be rewritten under a new prefix.
  void count_value_rewrite(NodeId node, SizeClass size_class) {
    constexpr size_t kBytesPerLookup = 512;
    count_work(node, kBytesPerLookup + most_bytes_in(size_class));
  }
  // For an effect that was just added, and that takes the node as long as this many bytes more.
  void count_work(NodeId node, size_t bytes) {
    shares_[index(node)].rewrite_bytes += bytes;
    bytes_ += bytes;
  }

  // An event is its type (byte), its keys as texts with the set's name first, and a 0 byte.
  void begin_event(EventType type, std::string_view name) {
    put_byte(events_, static_cast<uint8_t>(type));
    put_text(events_, name);
  }
  void add_to_event(std::string_view key) { put_text(events_, key); }
  void end_event() {
    put_byte(events_, 0);
    ++event_count_;
  }
  void add_event(EventType type, std::string_view name, std::string_view key) {
    begin_event(type, name);
    add_to_event(key);
    end_event();
  }

  bool empty() const { return nodes_.empty(); }
  bool needs_settling() const { return needs_settling_; }  // It does more than write back.
  bool has_share(NodeId node) const { return !shares_[index(node)].effects.empty(); }
  size_t bytes() const { return bytes_ + events_.size(); }
  uint64_t effect_count() const { return effect_count_; }  // In all entries so far.

  // Hands over the shares, and the events as a chunk of the feed if there are any. The next entry
  // is then open.
  std::pair<Entry, std::string> close(const PlacementProgress& placement, std::vector<Tag> spread) {
    std::string chunk;
    if (event_count_ > 0)
      chunk = ChangeFeed::encode_chunk(counters_.next_event, event_count_, events_);
    events_ = {};
    counters_.next_event += std::exchange(event_count_, 0);
    counters_.placement = placement;
    counters_.spread_tags = std::move(spread);
    Entry entry{counters_};
    for (const NodeId node : nodes_)
      entry.shares.push_back(std::exchange(shares_[index(node)], {}));
    nodes_.clear();
    bytes_ = 0;
    needs_settling_ = false;
    ++position_;
    return {std::move(entry), std::move(chunk)};
  }

 private:
  Counters counters_;
  Position position_;
  std::array<Share, kMaxNodes> shares_;
  std::vector<NodeId> nodes_;
  size_t bytes_ = 0;
  uint64_t effect_count_ = 0;
  bool needs_settling_ = false;
  std::string events_;
  uint64_t event_count_ = 0;
};

}  // namespace uf

#pragma once

#include <string>
#include <vector>

#include "libuf/placement/placement.h"

namespace uf {

// Recovery may write the directory straight from the items. Until it has finished, some sets lack
// their anchors, and in a rebuild a key may be there twice.
enum class DirectoryState : uint8_t { kWhole, kBeingWritten, kBeingRebuilt };

// Whether the store has edges. Once it has, they follow every change to the sets, whatever its
// options say, until it is empty.
struct EdgeState {
  enum class Stage : uint8_t { kNone, kBeingRestored, kRecorded };

  Stage stage = Stage::kNone;
  // The sets whose oldest members were born in this range may have edges that do not match them.
  Birth unmended_from = 0;
  Birth unmended_until = 0;

  bool exist() const { return stage != Stage::kNone; }
  bool are_recorded() const { return stage == Stage::kRecorded; }
  bool are_being_mended() const { return unmended_from < unmended_until; }
};

struct RuleState {
  uint64_t forbidden_pairs = 0;  // At most: one may still count that ended while a key was absent.
  uint64_t limits_met = 0;  // A hash of the limits on types, if all sets are known to meet them.

  void end_pair() { forbidden_pairs -= forbidden_pairs > 0 ? 1 : 0; }
};

// The small numbers that a restart must not lose. Every entry holds them.
struct Counters {
  uint64_t next_serial = 1;  // The next birth or tag.
  uint64_t next_event = 1;   // In the change feed.
  uint64_t moves = 0;
  uint64_t filler_moves_planned = 0;  // Those that make physical room, unknown to the policy.
  PlacementProgress placement;
  // Of some spread sets, so that a restart does not take them for sets caught in mid-move.
  std::vector<Tag> spread_tags;

  Birth clean_below = 0;      // The items born before this are clean.
  Tag highest_clean_tag = 0;  // No clean item has ever had a higher one.
  uint64_t round = 0;
  DirectoryState directory = DirectoryState::kWhole;
  EdgeState edges;
  RuleState rules;
};

// A node's *share* of an entry: what that node has to do for it.
struct Share {
  NodeId node{};
  uint64_t capacity = 0;
  std::string effects;
  // The work of rewriting values under new prefixes and of writing the directory, as the bytes of
  // effects that would take as long.
  uint64_t rewrite_bytes = 0;
};

// Says that a node's history starts over with this entry, from a position of its own: 0 for a
// node that was just added, and wherever it stood for a node found in a rebuild.
struct NodeStart {
  NodeId node{};
  Position position = 0;
};

struct Entry {
  Counters counters;
  std::string config;  // Encoded. Only a *checkpoint* has it, and a journal always starts with one.
  std::vector<NodeStart> starts;
  std::vector<Share> shares;
};

std::string encode(const Counters& counters);
Counters decode_counters(std::string_view bytes);
std::string encode(const Entry& entry);
Entry decode_entry(std::string_view bytes);

}  // namespace uf

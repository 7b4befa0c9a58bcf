// Counters are: version, next serial, next event, moves, filler moves planned, phase, moves
// planned, rebalances, failed searches, from version 2 on clean below, highest clean tag, round,
// the directory's state, the edges' state and the rules' state, and to the end the spread tags.
//
// An entry is: version, counters (text), config (text), the count of starts, each start's node
// (byte) and position, and then to the end each share's node (byte), capacity, effects (text) and
// rewrite bytes.

#include "router/state/entry.h"

#include "libuf/base/bytes.h"

namespace uf {
namespace {

constexpr uint64_t kVersion = 2;

}  // namespace

std::string encode(const Counters& counters) {
  const PlacementProgress& placement = counters.placement;
  std::string out;
  for (const uint64_t number :
       {kVersion, counters.next_serial, counters.next_event, counters.moves,
        counters.filler_moves_planned, static_cast<uint64_t>(placement.phase),
        placement.moves_planned, placement.rebalances, placement.failed_searches,
        counters.clean_below, counters.highest_clean_tag, counters.round,
        static_cast<uint64_t>(counters.directory), static_cast<uint64_t>(counters.edges.stage),
        counters.edges.unmended_from, counters.edges.unmended_until, counters.rules.forbidden_pairs,
        counters.rules.limits_met}) {
    put_number(out, number);
  }
  for (const Tag tag : counters.spread_tags) put_number(out, tag);
  return out;
}

Counters decode_counters(std::string_view bytes) {
  ByteReader reader(bytes, "the store's record of counters");
  const uint64_t version = reader.number();
  check_version(version, kVersion, "the store's record of counters");
  // Braces evaluate from left to right.
  Counters counters{reader.number(),
                    reader.number(),
                    reader.number(),
                    reader.number(),
                    {reader.number() == 0 ? Phase::kVoting : Phase::kRebalancing, reader.number(),
                     reader.number(), reader.number()}};
  if (version >= 2) {
    counters.clean_below = reader.number();
    counters.highest_clean_tag = reader.number();
    counters.round = reader.number();
    counters.directory = static_cast<DirectoryState>(reader.byte());
    counters.edges = {static_cast<EdgeState::Stage>(reader.byte()), reader.number(),
                      reader.number()};
    counters.rules = {reader.number(), reader.number()};
    if (counters.directory > DirectoryState::kBeingRebuilt ||
        counters.edges.stage > EdgeState::Stage::kRecorded)
      reader.damaged();
  }
  while (!reader.done()) counters.spread_tags.push_back(reader.number());
  return counters;
}

std::string encode(const Entry& entry) {
  size_t bytes = 128 + entry.config.size();
  for (const Share& share : entry.shares) bytes += share.effects.size() + 24;
  std::string out;
  out.reserve(bytes);
  put_number(out, kVersion);
  put_text(out, encode(entry.counters));
  put_text(out, entry.config);
  put_number(out, entry.starts.size());
  for (const NodeStart& start : entry.starts) {
    put_byte(out, index(start.node));
    put_number(out, start.position);
  }
  for (const Share& share : entry.shares) {
    put_byte(out, index(share.node));
    put_number(out, share.capacity);
    put_text(out, share.effects);
    put_number(out, share.rewrite_bytes);
  }
  return out;
}

Entry decode_entry(std::string_view bytes) {
  ByteReader reader(bytes, "a journal entry");
  check_version(reader.number(), kVersion, "the journal");
  Entry entry{decode_counters(reader.text()), std::string(reader.text())};
  for (uint64_t left = reader.number(); left > 0; --left) {
    entry.starts.push_back({NodeId{reader.byte()}, reader.number()});
  }
  while (!reader.done()) {
    entry.shares.push_back(
        {NodeId{reader.byte()}, reader.number(), std::string(reader.text()), reader.number()});
  }
  return entry;
}

}  // namespace uf

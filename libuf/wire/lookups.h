#pragma once

#include <map>
#include <string>
#include <string_view>

#include "libuf/wire/effects.h"

// What a router asks a node about items and their sets, and what it gets. Each lookup is
// answered by one value, which is empty if the node has no such entry or set.
namespace uf {

struct Lookup {
  enum class Kind : uint8_t {
    kEntry = 1,  // The directory's entry for `key`, as the effect that would set it.
    kHead,       // The SetHead of the set tagged `tag`.
    kMembers,    // An ItemList of that set's clean members on this node.
    kItems,      // An ItemList of all items on this node that were born before `until`.
    kTotals,     // The node's NodeTotals.
    // The edge lists of the items whose encoded births are in `key`, each as a text. It ends early
    // with the one that passes `bytes`, or before one that is damaged.
    kEdges,
  };

  Kind kind = Kind::kEntry;
  std::string_view key;
  Tag tag = 0;
  // A list starts at this birth, and ends after `count` items or with the one that passes `bytes`.
  Birth from = 0;
  Birth until = 0;
  uint64_t count = 0;
  uint64_t bytes = 0;
};
void put_lookup(std::string& out, const Lookup& lookup);
Lookup read_lookup(ByteReader& reader);

// How many items came from each node, without zeros.
using OriginTotals = std::map<NodeId, uint64_t>;
void put_origins(std::string& out, const OriginTotals& origins);
OriginTotals read_origins(ByteReader& reader);
uint64_t items_in(const OriginTotals& origins);
uint64_t strays_in(const OriginTotals& origins);  // Those that are not from the leading origin.

// The clean members that one node has of one set.
struct SetHead {
  OriginTotals origins;
  ItemRecord oldest;
};
std::string encode(const SetHead& head);
SetHead decode_head(std::string_view bytes);

struct ItemList {
  Birth next = 0;         // Of the first item that was left out, or 0 if there is none.
  std::string_view puts;  // Oldest first, as effects with empty values.
};
std::string encode(const ItemList& list);
ItemList decode_list(std::string_view bytes);

// The sums over all of a node's heads.
struct SetTotals {
  uint64_t sets = 0;
  uint64_t strays = 0;
  OriginTotals origins;

  void add(const OriginTotals& head);
  void subtract(const OriginTotals& head);
};
void put_totals(std::string& out, const SetTotals& totals);
SetTotals read_totals(ByteReader& reader);

struct NodeTotals {
  uint64_t items = 0;
  Birth clean_below = 0;
  SetTotals clean;
};
std::string encode(const NodeTotals& totals);
NodeTotals decode_totals(std::string_view bytes);

// The checksum of a set's record is the sum of the first over its members' births, and of the
// second over their origins. So the items give the same sum, in whatever order they come.
uint64_t member_checksum(Tag tag, Birth birth);
uint64_t origin_checksum(Tag tag, NodeId origin);

}  // namespace uf

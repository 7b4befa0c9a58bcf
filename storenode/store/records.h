#pragma once

#include <string>
#include <vector>

#include "libuf/disk/disk.h"
#include "libuf/wire/effects.h"
#include "libuf/wire/lookups.h"
#include "libuf/wire/node_messages.h"

// The records in a node's database. Numbers in keys are big-endian.
//
//   key                     value
//   a tag                   nothing: an anchor, which has a restart load that set
//   c                       the store's config, opaque to the node
//   d position              that entry's depart effects, and the links that its new tags imply,
//                           kept for a rebuild until the entry is durable on every node;
//                           so are the values that they name
//   e birth                 an item's edge list, if that is too long for its page
//   k bucket(2 bytes) key   the directory entry of a clean item, on whichever node that lies
//   l position              that entry's link effects, kept until every item has the new tag
//   m                       the node's own state
//   p birth/256             a page: the records of this node's items among those 256 births
//   s tag                   the head of a set's record, for its clean members on this node
//   s tag birth/4096        a further block of those members: see set_records.h
//   v prefix birth          an item's value; the prefix is in LEB128, since its order is of no use
//   x bucket(2 bytes) key   an index value
//
// Items are paged because RocksDB's cost is per record, and keyed by birth because new items then
// go to the last page.
namespace uf::records {

inline constexpr char kAnchor = 'a';
inline constexpr char kConfig = 'c';
inline constexpr char kDepartures = 'd';
inline constexpr char kEdges = 'e';
inline constexpr char kDirectory = 'k';
inline constexpr char kLinks = 'l';
inline constexpr char kMeta = 'm';
inline constexpr char kPage = 'p';
inline constexpr char kSet = 's';
inline constexpr char kValue = 'v';
inline constexpr char kIndex = 'x';

inline constexpr uint64_t kBirthsPerPage = 256;
inline constexpr size_t kBucketPrefixBytes = 3;
inline constexpr size_t kMostEdgeBytesInPage = 256;  // For one item.

std::string value_key(Tag prefix, Birth birth);
// `space` is kIndex or kDirectory.
std::string bucket_prefix(char space, size_t bucket);
std::string bucket_key(char space, std::string_view key);

// The round that a node is in. Records carry the round of their origins, and an origin from an
// earlier one stands for the node that holds the item. So a new round rewrites nothing.
struct Round {
  uint64_t number = 0;
  NodeId node{};  // This one.
};

// A directory entry is: the item's node (byte), its birth, its state, and the round.
std::string encode_entry(const Effect& directory_set, uint64_t round);
Effect decode_entry(std::string_view key, std::string_view bytes, uint64_t round);

struct StoredItem : ItemRecord {
  Tag prefix = kCommonPrefix;  // Where its value is, if it has one.
  std::string_view edges;      // Unless they are long.
  bool has_long_edges = false;

  std::string value_key() const { return records::value_key(prefix, birth); }
  std::string edges_key() const { return ordered_key(kEdges, birth); }
  // Its edge list, wherever that is. Throws DiskDamage if it is missing.
  std::string read_edges(DiskView& disk) const;
};

// A page holds, in birth order: birth % 256 (byte), the item's state, its prefix (near its tag)
// unless it has no value, its key, and if it has edges, their list, which is left empty for a long
// one. After round 0 it starts with the bytes 0 0 0 255, which no
// item can, and the round.
using Page = std::vector<StoredItem>;
void encode_page(const Page& page, uint64_t round, std::string& out);
// The keys point into `bytes`. The origins are right only if `round` is.
Page decode_page(uint64_t number, std::string_view bytes, Round round = {});

// A page as it was read, with the bytes that its keys point into.
struct LoadedPage {
  LoadedPage(uint64_t number, std::string stored, Round round = {})
      : bytes(std::move(stored)), items(decode_page(number, bytes, round)) {}
  LoadedPage(const LoadedPage&) = delete;

  Page::iterator find(Birth birth);  // Or items.end().

  std::string bytes;
  Page items;
};

struct Meta {
  NodeState state;
  uint64_t router = 0;
  std::string counters;
  uint64_t round_number = 0;
  Birth clean_below = 0;
  SetTotals sets;

  Round round() const { return {round_number, state.node}; }
};

// version, cluster, node, epoch, router, applied, items, capacity, refilling, counters (text), and
// from version 2 on: round, clean below, the totals of the set records
std::string encode_meta(const Meta& meta);
Meta decode_meta(std::string_view bytes);

}  // namespace uf::records

#pragma once

#include <string>
#include <vector>

#include "libuf/wire/effects.h"
#include "libuf/wire/node_messages.h"

// The records in a node's database. Numbers in keys are big-endian.
//
//   key                     value
//   c                       the store's config, opaque to the node
//   d position              that entry's depart effects, and the links that its new tags imply,
//                           kept for a rebuild until the entry is durable on every node
//   l position              that entry's link effects, kept until every item has the new tag
//   m                       the node's own state
//   p birth/256             a page: the records of this node's items among those 256 births
//   v prefix birth          an item's value; the prefix is in LEB128, since its order is of no use
//   x bucket(2 bytes) key   an index value
//
// Items are paged because RocksDB's cost is per record, and keyed by birth because new items then
// go to the last page.
namespace uf::records {

inline constexpr char kConfig = 'c';
inline constexpr char kDepartures = 'd';
inline constexpr char kLinks = 'l';
inline constexpr char kMeta = 'm';
inline constexpr char kPage = 'p';
inline constexpr char kValue = 'v';
inline constexpr char kIndex = 'x';

inline constexpr uint64_t kBirthsPerPage = 256;
inline constexpr size_t kIndexPrefixBytes = 3;

std::string value_key(Tag prefix, Birth birth);
std::string index_prefix(size_t bucket);
std::string index_key(std::string_view key);

struct StoredItem : ItemRecord {
  Tag prefix = kCommonPrefix;  // Where its value is, if it has one.

  std::string value_key() const { return records::value_key(prefix, birth); }
};

// A page holds, in birth order: birth % 256 (byte), the item's state, its prefix (near its tag)
// unless it has no value, and its key.
using Page = std::vector<StoredItem>;
void encode_page(const Page& page, std::string& out);
Page decode_page(uint64_t number, std::string_view bytes);  // The keys point into `bytes`.

// A page as it was read, with the bytes that its keys point into.
struct LoadedPage {
  LoadedPage(uint64_t number, std::string stored)
      : bytes(std::move(stored)), items(decode_page(number, bytes)) {}
  LoadedPage(const LoadedPage&) = delete;

  Page::iterator find(Birth birth);  // Or items.end().

  std::string bytes;
  Page items;
};

struct Meta {
  NodeState state;
  uint64_t router = 0;
  std::string counters;
};

// version, cluster, node, epoch, router, applied, items, capacity, refilling, counters
std::string encode_meta(const Meta& meta);
Meta decode_meta(std::string_view bytes);

}  // namespace uf::records

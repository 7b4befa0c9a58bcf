#pragma once

#include <bit>
#include <string>
#include <string_view>

#include "libuf/base/bytes.h"
#include "libuf/base/ids.h"

namespace uf {

// A value's size, to within a factor of two: 0 for no value, else the size is at most 2^(class-1).
// It lets the router bound a read or a move without knowing any value.
using SizeClass = uint8_t;
inline constexpr SizeClass kLargestSizeClass = 25;

constexpr SizeClass size_class_of(size_t bytes) { return 1 + std::bit_width(bytes - (bytes > 0)); }
constexpr size_t most_bytes_in(SizeClass size_class) { return (size_t{1} << size_class) / 2; }

// A value's key in RocksDB starts with a *prefix*. That of a small value is its set's tag, so that
// a set's values lie side by side. Large ones would gain little from that, and cost much to
// rewrite.
inline constexpr Tag kCommonPrefix = 0;

constexpr bool is_kept_with_its_set(SizeClass size_class) {
  return size_class != 0 && most_bytes_in(size_class) <= 4096;
}
constexpr Tag prefix_for(Tag tag, SizeClass size_class) {
  return is_kept_with_its_set(size_class) ? tag : kCommonPrefix;
}

// All that is stored about an item, except for its value and its edges.
struct ItemRecord {
  Birth birth = 0;
  Tag tag = 0;
  NodeId origin{};
  SizeClass size_class = 0;
  std::string_view key;
  std::string_view forbidden;  // The encoded births of the items that may not share its set.
};

// The index is a side space of keys and values, and the directory says where each clean item is.
// The keys of both are hashed into buckets, and each bucket belongs to one node.
inline constexpr size_t kIndexBuckets = 1024;
uint16_t index_bucket_of(std::string_view key);

// One change to a node. A list of effects is what the journal holds for a node, what the node is
// sent, and also how it reports its contents in a scan.
struct Effect {
  enum class Kind : uint8_t {
    kPut = 1,     // `item` arrives, with `value` and `edges` if it has them.
    kDepart,      // The same item leaves for the node `to`, in the entry at `position`.
    kUpdate,      // `item`, named by its birth, has this state now.
    kSetValue,    // The item born at `item.birth` has `value` now.
    kErase,       // The item born at `item.birth` is gone.
    kLink,        // The set tagged `item.tag` joined the one tagged `joined`.
    kIndexSet,    // The index key `item.key` has `value` now.
    kIndexAdd,    // The same, unless it has one already.
    kIndexClear,  // The bucket `bucket` of the index and of the directory is empty now.
    // As kUpdate, but the new tag does not stand for all that the old one did, and the value stays
    // under its old prefix until the next kUpdate.
    kSplitOff,
    kDirectorySet,    // The directory says that `item` is on the node `to`.
    kDirectoryErase,  // It no longer has `item.key`.
    kWriteBack,       // The items born before `number` are clean, so their sets' records list them.
    kForgetDirectory,  // No item is clean, and there is no directory entry, set record or anchor.
    kNewRound,         // Round `number` begins: each item's origin is the node that it is on.
    kAnchor,           // A restart has to load the set tagged `item.tag`.
    kUnanchor,         // It need not any more.
    // Only in scans. This node has `number` clean members of the set tagged `item.tag`, and `value`
    // is their checksum if the scan asked for checks.
    kSetPart,
    kImpliedLink,  // Only among departures. As kLink, but a node concluded it from a new tag.
    kAddEdges,     // The item born at `item.birth` has `edges` too.
    kSetEdges,     // It has only those now.
    // Only in a node's record of departures. The next one's value is under the prefix `number`.
    kKeptValue,
  };

  Kind kind = Kind::kPut;
  ItemRecord item;
  std::string_view value;
  NodeId to{};
  Position position = 0;
  Tag joined = 0;
  uint16_t bucket = 0;
  uint64_t number = 0;
  std::string_view edges;  // An edge list.
};

// A departure need not repeat a value that its node has. It is then empty, against its size class.
inline bool leaves_value_out(const Effect& depart) {
  return depart.value.empty() && depart.item.size_class > 1;
}

void put_effect(std::string& out, const Effect& effect);

class EffectReader {
 public:
  explicit EffectReader(std::string_view effects) : reader_(effects, "a list of effects") {}

  // False at the end. The effect's views point into the list. Throws if it is damaged.
  bool next(Effect& effect);

 private:
  ByteReader reader_;
};

// An item's *state* is its tag, origin, size class and forbidden partners. Effects and pages hold
// it alike, and may note in it that the item has edges. Reading returns that note.
void put_item_state(std::string& out, const ItemRecord& item, bool has_edges = false);
bool read_item_state(ByteReader& reader, ItemRecord& item);
std::string_view read_key(ByteReader& reader);

}  // namespace uf

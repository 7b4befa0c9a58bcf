#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "libuf/base/ids.h"
#include "libuf/base/paged_array.h"
#include "libuf/placement/huge_array.h"

namespace uf::placement {

// How many of a set's items came from one node.
struct Share {
  NodeId node{};
  uint32_t count = 0;
  friend auto operator<=>(const Share&, const Share&) = default;
};
using Shares = std::span<const Share>;  // Ascending by node, with no zeros.

// Returns the node's new count.
uint32_t add_share(std::vector<Share>& shares, Share share);
uint32_t count_from(Shares shares, NodeId node);

inline constexpr uint8_t kNoShelf = UINT8_MAX;

struct SetRecord {
  uint32_t size = 0;  // 0 if the id is free.
  NodeId home{};
  uint8_t shelf = kNoShelf;  // Where Layout files it. A set on no shelf has no home.
  NodeId leader{};           // An origin with the largest share.
  uint8_t voted_width = 0;   // The bit width of its size when a vote of `adaptive` last moved it.
  uint32_t lead = 0;         // That share.
  uint32_t origins = 0;      // See SetTable.
};
static_assert(sizeof(SetRecord) == 16);

// The size and origins of every set.
//
// Only the *strays*, the items from other origins than the leader, need listing. Up to four are
// the bytes of SetRecord::origins, so a set of any size that grew in one place allocates nothing.
// With more, that field is a slot in a pool of complete share lists.
class SetTable {
 public:
  size_t slots() const { return records_.size(); }
  // kNoSet names a scratch set, for trying out a union.
  SetRecord& operator[](SetId set) { return set == kNoSet ? scratch_ : records_[index(set)]; }
  const SetRecord& operator[](SetId set) const {
    return set == kNoSet ? scratch_ : records_[index(set)];
  }

  void create(SetId set);  // With no items.
  void add(SetId set, Share share);
  void remove(SetId set, NodeId origin);
  void add_all(SetId into, SetId from);
  void erase(SetId set);

  uint32_t count(SetId set, NodeId origin) const;
  // Valid until the next call of any kind.
  Shares shares(SetId set) const;
  uint64_t strays() const { return strays_; }

 private:
  static constexpr uint32_t kInlineStrays = 4;

  static bool is_pooled(const SetRecord& record) {
    return record.size - record.lead > kInlineStrays;
  }
  void rewrite(SetRecord& record, Shares shares);
  void clear(SetRecord& record);

  HugeArray<SetRecord> records_;
  SetRecord scratch_;
  PagedArray<std::vector<Share>> pool_;
  std::vector<uint32_t> free_slots_;
  mutable std::vector<Share> unpacked_;
  std::vector<Share> edited_;
  uint64_t strays_ = 0;
};

}  // namespace uf::placement

#pragma once

#include <vector>

#include "libuf/disk/disk.h"
#include "storenode/store/records.h"

// A set's record on a node lists the births of its clean members there. The node keeps it up to
// date by itself, from the effects on those items.
//
// The members are in *blocks* of 4,096 births, and the first block is part of the head, so most
// sets have no other. A block is each birth's distance from the one before, and the first's from
// the start of the block. A head is: the round, the totals by origin, the first block's number, and
// that block.
namespace uf::records {

inline constexpr uint64_t kBirthsPerBlock = 4096;

using Block = std::vector<Birth>;  // Ascending.
std::string encode_block(const Block& block);
Block decode_block(uint64_t number, std::string_view bytes);

struct Head {
  OriginTotals origins;
  Block first_block;  // Not empty.

  uint64_t first_block_number() const { return first_block.front() / kBirthsPerBlock; }
};
std::string encode_head(const Head& head, uint64_t round);
Head decode_head(std::string_view bytes, Round round);

inline std::string head_key(Tag tag) { return ordered_key(kSet, tag); }
std::string block_key(Tag tag, uint64_t number);

// Visits the set's blocks from this number on, but for the one in its head, while `visit` returns
// true.
void scan_blocks(DiskView& disk, Tag tag, uint64_t first_number,
                 const std::function<bool(uint64_t number, std::string_view bytes)>& visit);

}  // namespace uf::records

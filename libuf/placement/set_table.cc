#include "libuf/placement/set_table.h"

#include <algorithm>

#include "libuf/base/check.h"

namespace uf::placement {
namespace {

NodeId inline_stray(const SetRecord& record, uint32_t position) {
  return static_cast<NodeId>(record.origins >> (8 * position));
}

}  // namespace

uint32_t add_share(std::vector<Share>& shares, Share share) {
  const auto at = std::ranges::lower_bound(shares, share.node, {}, &Share::node);
  if (at != shares.end() && at->node == share.node) return at->count += share.count;
  shares.insert(at, share);
  return share.count;
}

uint32_t count_from(Shares shares, NodeId node) {
  const auto at = std::ranges::lower_bound(shares, node, {}, &Share::node);
  return at != shares.end() && at->node == node ? at->count : 0;
}

void SetTable::create(SetId set) {
  while (records_.size() <= index(set)) records_.push_back({});
  SetRecord& record = records_[index(set)];
  UF_CHECK(record.size == 0);
  record = {};
}

void SetTable::add(SetId set, Share share) {
  SetRecord& record = (*this)[set];
  const uint32_t strays = record.size - record.lead;
  if (is_pooled(record)) {
    // Adding never lowers the number of strays, so the set stays pooled.
    const uint32_t total = add_share(pool_[record.origins], share);
    if (total > record.lead) {
      record.leader = share.node;
      record.lead = total;
    }
  } else if (record.size == 0 || share.node == record.leader) {
    record.leader = share.node;
    record.lead += share.count;
  } else if (share.count == 1 && strays < kInlineStrays && count(set, share.node) < record.lead) {
    record.origins |= index(share.node) << (8 * strays);
  } else {
    const Shares before = shares(set);
    edited_.assign(before.begin(), before.end());
    add_share(edited_, share);
    return rewrite(record, edited_);
  }
  record.size += share.count;
  strays_ += record.size - record.lead - strays;
}

void SetTable::remove(SetId set, NodeId origin) {
  const Shares before = shares(set);
  edited_.assign(before.begin(), before.end());
  const auto share = std::ranges::find(edited_, origin, &Share::node);
  UF_CHECK(share != edited_.end());
  if (--share->count == 0) edited_.erase(share);
  rewrite((*this)[set], edited_);
}

void SetTable::add_all(SetId into, SetId from) {
  const SetRecord& source = (*this)[from];
  add(into, {source.leader, source.lead});  // First, so that a copy has the same leader.
  if (is_pooled(source)) {
    for (const Share share : pool_[source.origins]) {
      if (share.node != source.leader) add(into, share);
    }
  } else {
    for (uint32_t i = 0; i < source.size - source.lead; ++i)
      add(into, {inline_stray(source, i), 1});
  }
}

void SetTable::erase(SetId set) {
  SetRecord& record = (*this)[set];
  if (is_pooled(record)) pool_[record.origins] = std::vector<Share>();  // Frees its memory.
  clear(record);
}

uint32_t SetTable::count(SetId set, NodeId origin) const {
  const SetRecord& record = (*this)[set];
  if (origin == record.leader) return record.lead;
  if (is_pooled(record)) return count_from(pool_[record.origins], origin);
  uint32_t found = 0;
  for (uint32_t i = 0; i < record.size - record.lead; ++i)
    found += inline_stray(record, i) == origin;
  return found;
}

Shares SetTable::shares(SetId set) const {
  const SetRecord& record = (*this)[set];
  if (is_pooled(record)) return pool_[record.origins];
  unpacked_.clear();
  if (record.size > 0) unpacked_.push_back({record.leader, record.lead});
  for (uint32_t i = 0; i < record.size - record.lead; ++i) {
    add_share(unpacked_, {inline_stray(record, i), 1});
  }
  return unpacked_;
}

void SetTable::rewrite(SetRecord& record, Shares shares) {
  clear(record);
  record.lead = count_from(shares, record.leader);  // It stays the leader on a tie.
  for (const Share share : shares) {
    record.size += share.count;
    if (share.count > record.lead) {
      record.leader = share.node;
      record.lead = share.count;
    }
  }
  strays_ += record.size - record.lead;
  if (is_pooled(record)) {
    if (free_slots_.empty()) free_slots_.push_back(static_cast<uint32_t>(pool_.size()));
    record.origins = free_slots_.back();
    free_slots_.pop_back();
    pool_.grow_to(record.origins).assign(shares.begin(), shares.end());
    return;
  }
  for (const Share share : shares) {
    if (share.node == record.leader) continue;
    for (uint32_t i = 0; i < share.count; ++i) {
      record.origins = record.origins << 8 | index(share.node);
    }
  }
}

void SetTable::clear(SetRecord& record) {
  if (is_pooled(record)) free_slots_.push_back(record.origins);
  strays_ -= record.size - record.lead;
  record.size = record.lead = record.origins = 0;
}

}  // namespace uf::placement

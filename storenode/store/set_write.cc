#include "storenode/store/set_write.h"

#include <algorithm>

namespace uf {

void SetWrite::add(const ItemRecord& item) {
  records::Block& block = block_to_change(item);
  auto at = block.end();
  if (!block.empty() && block.back() >= item.birth) {
    at = std::ranges::lower_bound(block, item.birth);
    if (*at == item.birth)
      fail("the set {} already lists the item born at {}", item.tag, item.birth);
  }
  block.insert(at, item.birth);
  ++open(item.tag).origins[item.origin];
}

void SetWrite::remove(const ItemRecord& item) {
  records::Block& block = block_to_change(item);
  OriginTotals& origins = open(item.tag).origins;
  const auto at = std::ranges::lower_bound(block, item.birth);
  if (at == block.end() || *at != item.birth || !origins.contains(item.origin))
    fail("the set {} does not list the item born at {}", item.tag, item.birth);
  block.erase(at);
  if (--origins[item.origin] == 0) origins.erase(item.origin);
}

void SetWrite::begin_round(uint64_t number) {
  round_.number = number;
  const auto reset = [&](OriginTotals& origins) {
    if (!origins.empty()) origins = {{round_.node, items_in(origins)}};
  };
  for (auto& [tag, set] : sets_) reset(set.origins);
  reset(totals_.origins);
  totals_.strays = 0;
}

void SetWrite::forget() {
  forgotten_ = true;
  sets_.clear();
  latest_ = nullptr;
  totals_ = {};
}

SetWrite::OpenSet& SetWrite::open(Tag tag) {
  if (latest_ != nullptr && latest_->first == tag) return latest_->second;
  const auto [at, is_new] = sets_.try_emplace(tag);
  latest_ = &*at;
  OpenSet& set = at->second;
  if (!is_new || forgotten_) return set;
  if (const auto stored = disk_.get(records::head_key(tag))) {
    records::Head head = records::decode_head(*stored, round_);
    const uint64_t number = head.first_block_number();
    totals_.subtract(head.origins);
    set = {std::move(head.origins), number};
    set.blocks[number].births = std::move(head.first_block);
  }
  return set;
}

records::Block& SetWrite::block_to_change(const ItemRecord& item) {
  OpenSet& set = open(item.tag);
  const uint64_t number = item.birth / records::kBirthsPerBlock;
  const auto [at, is_new] = set.blocks.try_emplace(number);
  OpenBlock& block = at->second;
  if (is_new && set.stored_first_block && number > *set.stored_first_block) {
    if (const auto stored = disk_.get(records::block_key(item.tag, number)))
      block = {records::decode_block(number, *stored), /*has_own_record=*/true};
  }
  block.changed = true;
  return block.births;
}

// The number of the first block that has members now.
uint64_t SetWrite::open_first_block(Tag tag, OpenSet& set) {
  const auto open_one =
      std::ranges::find_if(set.blocks, [](const auto& one) { return !one.second.births.empty(); });
  uint64_t first = open_one == set.blocks.end() ? UINT64_MAX : open_one->first;
  if (set.stored_first_block && first > *set.stored_first_block) {
    records::scan_blocks(disk_, tag, *set.stored_first_block, [&](uint64_t number, auto bytes) {
      if (number >= first) return false;
      if (set.blocks.contains(number)) return true;
      set.blocks[first = number] = {records::decode_block(number, bytes), /*has_own_record=*/true};
      return false;
    });
  }
  if (first == UINT64_MAX) fail("the record of the set {} has lost members", tag);
  return first;
}

const SetTotals& SetWrite::finish(DiskBatch& batch) {
  for (auto& [tag, set] : sets_) {
    totals_.add(set.origins);
    if (!set.origins.empty()) {
      // The block goes into the head, which leaves it empty for the loop below.
      OpenBlock& first = set.blocks[open_first_block(tag, set)];
      batch.put(records::head_key(tag),
                records::encode_head({std::move(set.origins), std::exchange(first.births, {})},
                                     round_.number));
    } else if (set.stored_first_block) {
      batch.erase(records::head_key(tag));
    }
    for (const auto& [number, block] : set.blocks) {
      if (block.births.empty()) {
        if (block.has_own_record) batch.erase(records::block_key(tag, number));
      } else if (block.changed || !block.has_own_record) {
        batch.put(records::block_key(tag, number), records::encode_block(block.births));
      }
    }
  }
  return totals_;
}

}  // namespace uf

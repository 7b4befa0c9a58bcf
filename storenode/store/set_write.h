#pragma once

#include <map>
#include <optional>

#include "storenode/store/set_records.h"

namespace uf {

// The changes that one write makes to the sets' records. A head or a block is read and written
// once, however many members come and go.
class SetWrite {
 public:
  SetWrite(DiskView& disk, records::Round round, SetTotals totals)
      : disk_(disk), round_(round), totals_(std::move(totals)) {}

  // Each throws if the set's record does not fit.
  void add(const ItemRecord& item);
  void remove(const ItemRecord& item);
  void begin_round(uint64_t number);
  void forget();  // The caller erases what is stored.

  const SetTotals& finish(DiskBatch& batch);

 private:
  struct OpenBlock {
    records::Block births;
    bool has_own_record = false;
    bool changed = false;
  };
  struct OpenSet {
    OriginTotals origins;
    std::optional<uint64_t> stored_first_block;  // Nothing if the set has no record yet.
    std::map<uint64_t, OpenBlock> blocks;
  };

  OpenSet& open(Tag tag);
  records::Block& block_to_change(const ItemRecord& item);
  uint64_t open_first_block(Tag tag, OpenSet& set);

  DiskView& disk_;
  records::Round round_;
  SetTotals totals_;  // Without the open sets.
  std::map<Tag, OpenSet> sets_;
  std::pair<const Tag, OpenSet>* latest_ = nullptr;
  bool forgotten_ = false;
};

}  // namespace uf

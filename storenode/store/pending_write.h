#pragma once

#include <bitset>
#include <map>
#include <unordered_map>
#include <unordered_set>

#include "libuf/disk/disk.h"
#include "storenode/store/bucket_write.h"
#include "storenode/store/edge_write.h"
#include "storenode/store/kept_values.h"
#include "storenode/store/set_write.h"
#include "storenode/store/value_write.h"

namespace uf {

// Effects on their way into one atomic write. A page is read and written once, however many
// effects touch it. Nothing reaches the disk before commit, so a refused one is simply dropped.
// It may leave values listed as kept, which does no harm: releasing checks them against their
// pages.
class PendingWrite {
 public:
  PendingWrite(Disk& disk, const records::Meta& before, KeptValues& kept_values);

  // The effects must outlive the write. Throws if one does not fit what the node holds.
  void apply(std::string_view effects, Position position);

  void keep_temporarily(std::string key, std::string_view effects);  // Unless they are empty.
  // Erases them, but for those whose items are back. Erases none, and says so, if it meets damage.
  bool release_kept_values(Position through);
  DiskBatch& batch() { return *batch_; }
  // Brings `meta` up to date with the effects, and writes it along with them.
  void commit(records::Meta& meta, bool sync);

  uint64_t items() const { return items_; }  // On the node, with the effects so far.
  size_t page_count() const { return pages_.size(); }
  uint64_t dropped_items() const { return dropped_items_; }
  uint64_t dropped_bytes() const { return dropped_bytes_; }  // Roughly.
  bool cleared_a_bucket() const { return buckets_.cleared_any(); }
  // The keys of the link and departure records that it writes.
  const std::vector<std::string>& temporary_keys() const { return temporary_keys_; }

 private:
  struct OpenPage : records::LoadedPage {
    using LoadedPage::LoadedPage;
    bool changed = false;
  };

  OpenPage& open_page(Birth birth);
  records::Page& page_to_change(Birth birth);
  records::Page::iterator find(Birth birth);  // Throws if the node lacks it.
  void put(const Effect& effect);
  void update(records::StoredItem& item, const Effect& effect);
  void move_values();
  void set_value(const Effect& effect);
  void write_value(records::StoredItem& item, std::string_view value);
  void depart(const Effect& effect, std::string& departures);
  void drop(Birth birth, bool keeps_value = false);
  bool is_clean(const ItemRecord& item) const { return item.birth < clean_below_; }
  void write_back(Birth below);
  void forget_directory();
  void begin_round(uint64_t number);

  Disk& disk_;
  KeptValues& kept_values_;
  std::unique_ptr<DiskBatch> batch_;
  std::map<uint64_t, OpenPage> pages_;
  std::pair<const uint64_t, OpenPage>* latest_page_ = nullptr;
  std::unordered_map<Birth, std::string_view> values_written_;
  std::vector<Birth> values_to_move_;
  Values values_read_;  // From the disk, for another prefix.
  records::Round round_;
  Birth clean_below_;
  SetWrite sets_;
  BucketWrite buckets_;
  EdgeWrite edges_;
  ValueWrite values_;
  std::vector<std::string> temporary_keys_;
  uint64_t items_;
  uint64_t dropped_items_ = 0;
  uint64_t dropped_bytes_ = 0;
};

}  // namespace uf

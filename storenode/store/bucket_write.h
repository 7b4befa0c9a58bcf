#pragma once

#include <bitset>
#include <vector>

#include "libuf/disk/disk.h"
#include "storenode/store/records.h"

namespace uf {

// The changes that one write makes to the index and the directory. The effects must outlive it.
class BucketWrite {
 public:
  BucketWrite(DiskView& disk, DiskBatch& batch) : disk_(disk), batch_(batch) {}

  void write_index(const Effect& effect);
  void write_directory(const Effect& effect, uint64_t round);
  void clear(uint16_t bucket);
  void forget_directory() { entries_.clear(); }  // The caller erases what is stored.
  void finish();

  bool cleared_any() const { return cleared_any_; }

 private:
  using Place = std::pair<uint16_t, std::string_view>;  // A bucket, and a key in it.

  struct IndexWrite {
    Place place;
    std::string_view value;
    bool only_adds;
  };

  struct Entry {
    Place place;
    std::string bytes;  // Empty to erase it.
  };

  bool erase_stored(char space, uint16_t bucket);

  DiskView& disk_;
  DiskBatch& batch_;
  std::vector<IndexWrite> index_;
  std::bitset<kIndexBuckets> index_buckets_cleared_;
  bool cleared_any_ = false;
  std::vector<Entry> entries_;
};

}  // namespace uf

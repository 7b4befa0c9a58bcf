#include "storenode/store/bucket_write.h"

#include <algorithm>

namespace uf {

void BucketWrite::write_index(const Effect& effect) {
  const std::string_view key = effect.item.key;
  const uint16_t bucket = index_bucket_of(key);
  const bool only_adds = effect.kind == Effect::Kind::kIndexAdd;
  if (only_adds && !index_buckets_cleared_[bucket] &&
      disk_.get(records::bucket_key(records::kIndex, key)))
    return;
  index_.push_back({{bucket, key}, effect.value, only_adds});
}

void BucketWrite::write_directory(const Effect& effect, uint64_t round) {
  const bool erases = effect.kind == Effect::Kind::kDirectoryErase;
  entries_.push_back({{index_bucket_of(effect.item.key), effect.item.key},
                      erases ? "" : records::encode_entry(effect, round)});
}

void BucketWrite::clear(uint16_t bucket) {
  const auto is_in_bucket = [&](const auto& change) { return change.place.first == bucket; };
  std::erase_if(entries_, is_in_bucket);
  std::erase_if(index_, is_in_bucket);
  erase_stored(records::kDirectory, bucket);
  if (erase_stored(records::kIndex, bucket)) index_buckets_cleared_.set(bucket);
}

// RocksDB's reads slow down with every erased range, so an empty bucket is left alone.
bool BucketWrite::erase_stored(char space, uint16_t bucket) {
  const std::string from = records::bucket_prefix(space, bucket);
  const std::string until = records::bucket_prefix(space, bucket + 1);
  bool in_use = false;
  try {
    disk_.scan(from, until, [&](auto, auto) { return !(in_use = true); });
  } catch (const DiskDamage&) {
    in_use = true;
  }
  if (in_use) batch_.erase_range(from, until);
  cleared_any_ |= in_use;
  return in_use;
}

// RocksDB takes keys much faster in their order.
void BucketWrite::finish() {
  std::string key;
  const auto key_of = [&](char space, const Place& place) -> const std::string& {
    return key.assign(records::bucket_prefix(space, place.first)).append(place.second);
  };
  std::ranges::stable_sort(entries_, {}, &Entry::place);
  for (const auto& [place, bytes] : entries_) {
    const std::string& stored_key = key_of(records::kDirectory, place);
    bytes.empty() ? batch_.erase(stored_key) : batch_.put(stored_key, bytes);
  }
  std::ranges::stable_sort(index_, {}, &IndexWrite::place);
  for (size_t i = 0; i < index_.size(); ++i) {
    const auto& [place, value, only_adds] = index_[i];
    if (only_adds && i > 0 && index_[i - 1].place == place) continue;
    batch_.put(key_of(records::kIndex, place), value);
  }
}

}  // namespace uf

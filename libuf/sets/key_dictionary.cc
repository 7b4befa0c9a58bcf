#include "libuf/sets/key_dictionary.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include <algorithm>
#include <bit>

#include "libuf/base/check.h"
#include "libuf/base/prefetch.h"

namespace uf {
namespace {

// Of a hash, the low 10 bits pick the shard, the next 8 the mark and the high 32 the bucket.
uint8_t mark_of(uint64_t hash) { return std::max<uint8_t>(1, (hash >> 10) & 0xFF); }

}  // namespace

uint32_t KeyDictionary::Bucket::slots_marked(uint8_t mark) const {
#ifdef __SSE2__
  const __m128i line = _mm_load_si128(reinterpret_cast<const __m128i*>(this));
  const __m128i equal = _mm_cmpeq_epi8(line, _mm_set1_epi8(static_cast<char>(mark)));
  return static_cast<uint32_t>(_mm_movemask_epi8(equal)) & ((1U << kBucketSlots) - 1);
#else
  uint32_t slots = 0;
  for (uint32_t slot = 0; slot < kBucketSlots; ++slot)
    slots |= uint32_t{marks[slot] == mark} << slot;
  return slots;
#endif
}

void KeyDictionary::Shard::place(ItemId id, uint64_t hash) {
  for (size_t at = first_bucket(hash);; at = next_bucket(at)) {
    Bucket& bucket = buckets[at];
    if (const uint32_t free_slots = bucket.slots_marked(0)) {
      bucket.marks[std::countr_zero(free_slots)] = mark_of(hash);
      bucket.ids[std::countr_zero(free_slots)] = id;
      return;
    }
    ++bucket.passed;
  }
}

uint64_t KeyDictionary::hash(std::string_view key) const {
  return XXH3_64bits_withSeed(key.data(), key.size(), seed_);
}

ItemId KeyDictionary::find(std::string_view wanted, uint64_t hash) const {
  const Shard& shard = shards_[hash % kShards];
  size_t at = shard.first_bucket(hash);
  for (size_t left = shard.buckets.size(); left > 0; --left, at = shard.next_bucket(at)) {
    const Bucket& bucket = shard.buckets[at];
    for (uint32_t slots = bucket.slots_marked(mark_of(hash)); slots != 0; slots &= slots - 1) {
      const ItemId id = bucket.ids[std::countr_zero(slots)];
      if (key(id) == wanted) return id;
    }
    if (bucket.passed == 0) break;
  }
  return kNoItem;
}

ItemId KeyDictionary::insert(std::string_view key, uint64_t hash) {
  UF_CHECK(!key.empty() && key.size() < (1 << 24) / kPageKeys);
  ItemId id{id_limit_};
  if (free_ids_.empty()) {
    UF_CHECK(id != kNoItem);
    KeyPage& page = pages_.grow_to(id_limit_ / kPageKeys);
    page.set_start(id_limit_++ % kPageKeys + 1, page.bytes.size());
  } else {
    id = free_ids_.back();
    free_ids_.pop_back();
  }
  store_key(id, key);
  Shard& shard = shards_[hash % kShards];
  if (++shard.size > shard.buckets.size() * (kBucketSlots - 1)) grow(shard);
  shard.place(id, hash);
  return id;
}

void KeyDictionary::erase(ItemId id) {
  const uint64_t key_hash = hash(key(id));
  Shard& shard = shards_[key_hash % kShards];
  for (size_t at = shard.first_bucket(key_hash);; at = shard.next_bucket(at)) {
    Bucket& bucket = shard.buckets[at];
    for (uint32_t slots = bucket.slots_marked(mark_of(key_hash)); slots != 0; slots &= slots - 1) {
      if (bucket.ids[std::countr_zero(slots)] != id) continue;
      bucket.marks[std::countr_zero(slots)] = 0;
      --shard.size;
      store_key(id, {});
      free_ids_.push_back(id);
      return;
    }
    UF_CHECK(bucket.passed > 0);
    --bucket.passed;
  }
}

void KeyDictionary::store_key(ItemId id, std::string_view text) {
  KeyPage& page = pages_[index(id) / kPageKeys];
  const uint32_t slot = index(id) % kPageKeys;
  const uint32_t begin = page.start(slot);
  const uint32_t old_size = page.start(slot + 1) - begin;
  key_bytes_ += text.size() - old_size;
  if (page.bytes.empty()) page.bytes.reserve(text.size() * kPageKeys);
  begin == page.bytes.size() ? page.bytes.append(text) : page.bytes.replace(begin, old_size, text);
  const uint32_t growth = static_cast<uint32_t>(text.size()) - old_size;  // Wraps when it shrinks.
  if (growth == 0) return;
  const uint32_t slots_used = std::min(kPageKeys, id_limit_ - (index(id) - slot));
  for (uint32_t later = slot + 1; later <= slots_used; ++later)
    page.set_start(later, page.start(later) + growth);
  if (slot + 1 == kPageKeys || (text.empty() && page.bytes.size() < page.bytes.capacity() / 2)) {
    page.bytes.shrink_to_fit();
  }
}

void KeyDictionary::grow(Shard& shard) {
  std::vector<ItemId> ids;
  ids.reserve(shard.size);
  for (const Bucket& bucket : shard.buckets) {
    for (uint32_t slot = 0; slot < kBucketSlots; ++slot) {
      if (bucket.marks[slot] != 0) ids.push_back(bucket.ids[slot]);
    }
  }
  // Small shards double, which saves rehashing; large ones grow by half, which saves memory.
  const size_t count = shard.buckets.size();
  shard.buckets = std::vector<Bucket>(count + 1 + (count < 64 ? count : count / 2));
  for (size_t i = 0; i < ids.size(); ++i) {
    if (i + 32 < ids.size()) prefetch_place(ids[i + 32]);
    if (i + 16 < ids.size()) prefetch_memory(key(ids[i + 16]).data());
    shard.place(ids[i], hash(key(ids[i])));
  }
}

// A lookup reads a bucket, then the key's place in its page, then the key. Each round asks for
// that step of every key before any of them is needed.
void KeyDictionary::prefetch(std::span<const std::string_view> keys, uint64_t* hashes) const {
  std::array<const Bucket*, kPrefetchKeys> buckets{};
  for (size_t i = 0; i < keys.size(); ++i) {
    hashes[i] = hash(keys[i]);
    const Shard& shard = shards_[hashes[i] % kShards];
    if (shard.buckets.empty()) continue;
    buckets[i] = &shard.buckets[shard.first_bucket(hashes[i])];
    prefetch_memory(buckets[i]);
  }
  std::array<ItemId, kPrefetchKeys> likely{};
  size_t count = 0;
  for (size_t i = 0; i < keys.size(); ++i) {
    if (buckets[i] == nullptr) continue;
    if (const uint32_t slots = buckets[i]->slots_marked(mark_of(hashes[i]))) {
      prefetch_place(likely[count++] = buckets[i]->ids[std::countr_zero(slots)]);
    } else if (buckets[i]->passed > 0) {
      prefetch_memory(buckets[i] + 1);
    }
  }
  for (size_t i = 0; i < count; ++i) prefetch_memory(key(likely[i]).data());
}

void KeyDictionary::find_all(std::span<const std::string_view> keys, std::span<ItemId> ids) const {
  std::array<uint64_t, kPrefetchKeys> hashes{};
  for (size_t start = 0; start < keys.size(); start += kPrefetchKeys) {
    const auto some = keys.subspan(start, std::min(kPrefetchKeys, keys.size() - start));
    prefetch(some, hashes.data());
    for (size_t i = 0; i < some.size(); ++i) ids[start + i] = find(some[i], hashes[i]);
  }
}

void KeyDictionary::intern_all(std::span<const std::string_view> keys, std::span<ItemId> ids) {
  std::array<uint64_t, kPrefetchKeys> hashes{};
  for (size_t start = 0; start < keys.size(); start += kPrefetchKeys) {
    const auto some = keys.subspan(start, std::min(kPrefetchKeys, keys.size() - start));
    prefetch(some, hashes.data());
    for (size_t i = 0; i < some.size(); ++i) {
      const ItemId id = find(some[i], hashes[i]);
      ids[start + i] = id == kNoItem ? insert(some[i], hashes[i]) : id;
    }
  }
}

}  // namespace uf

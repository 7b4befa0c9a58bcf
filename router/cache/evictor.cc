#include "router/cache/evictor.h"

namespace uf {
namespace {

constexpr uint64_t kGenerationsPerLap = 8;
// An item has only a byte for its generation, so a load must not be held for 256 of them.
constexpr uint64_t kMostGenerationsHeld = 128;
constexpr size_t kPrefetchedIds = 32;

}  // namespace

bool Evictor::step(std::optional<uint64_t> held_age) {
  constexpr size_t kIdsPerItem = 16;  // Passing over an id costs this much less than an eviction.
  const uint32_t ids = catalog_.keys().id_limit();
  const uint64_t evictions_before = evictions_;
  const size_t most_work = std::min<size_t>(4 * tuning_.step_items * kIdsPerItem, ids);
  for (size_t work = 0; work < most_work; ++work) {
    if (++passed_in_generation_ * kGenerationsPerLap >= ids && held_age < kMostGenerationsHeld) {
      passed_in_generation_ = 0;
      catalog_.next_generation();
      if (held_age) ++*held_age;
    }
    hand_ = hand_ + 1 < ids ? hand_ + 1 : 0;
    if (hand_ % kPrefetchedIds == 0)
      prefetch_from_hand(std::min<size_t>(kPrefetchedIds, ids - hand_));
    const ItemId item{hand_};
    if (catalog_.keys().key(item).empty()) continue;
    const uint8_t age = catalog_.age(item);
    if (age + uint64_t{1} < std::min<uint64_t>(kGenerationsPerLap, ids) ||
        (held_age && age <= *held_age) || !may_evict(item))
      continue;
    evict(item);
    work += kIdsPerItem;
  }
  const bool evicted = evictions_ != evictions_before;
  passed_in_vain_ = evicted || held_age ? 0 : passed_in_vain_ + most_work;
  return evicted;
}

// Evicting a key reads the hash table and the filter at random. This way the misses overlap.
void Evictor::prefetch_from_hand(size_t count) const {
  std::array<std::string_view, kPrefetchedIds> keys;
  size_t found = 0;
  for (uint32_t id = hand_; id < hand_ + count; ++id) {
    if (catalog_.age(ItemId{id}) + uint64_t{1} < kGenerationsPerLap) continue;
    prefetch(keys[found++] = catalog_.keys().key(ItemId{id}));
  }
  std::array<ItemId, kPrefetchedIds> unused{};
  catalog_.keys().find_all(std::span(keys).first(found), std::span(unused).first(found));
}

bool Evictor::is_exhausted() const {
  return passed_in_vain_ >= uint64_t{3} * catalog_.keys().id_limit();
}

// What has yet to move stays, and so does the head of a spread set.
bool Evictor::may_evict(ItemId item) {
  if (!catalog_.may_evict(item)) return false;
  if (!catalog_.forest().contains(item)) return true;
  const SetId set = catalog_.set_of(item);
  const std::optional<NodeId> home = placement_.home(set);
  return home ? *home == catalog_.info(item).location : catalog_.forest().oldest(set) != item;
}

void Evictor::evict(ItemId item) {
  ++evictions_;
  if (catalog_.forest().contains(item)) {
    if (catalog_.absent().items() == 0 && tuning_.filter_bytes > 0)
      evicted_keys_.emplace(tuning_.filter_bytes, seed_);
    if (evicted_keys_) evicted_keys_->add(catalog_.keys().key(item));
    const SetId set = catalog_.set_of(item);
    if (catalog_.forest().oldest(set) == item) {
      placement_.leave_out(set);
      rules_.forget(set);
    }
  }
  catalog_.evict(item);
}

}  // namespace uf

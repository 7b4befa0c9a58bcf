#include "tools/dedup/shingle_set.h"

#include <algorithm>
#include <bit>

namespace uf::dedup {

ShingleSet::ShingleSet(Shingles shingles)
    : distinct_(std::move(shingles)), slots_(std::bit_ceil(3 * distinct_.size() + 1)) {
  size_t kept = 0;
  for (const uint64_t shingle : distinct_) {
    uint64_t& slot = slots_[slot_of(shingle)];
    if (slot == 0) distinct_[kept++] = slot = shingle;
  }
  distinct_.resize(kept);
}

size_t ShingleSet::slot_of(uint64_t shingle) const {
  const size_t mask = slots_.size() - 1;
  size_t at = (shingle >> 1) & mask;
  while (slots_[at] != 0 && slots_[at] != shingle) at = (at + 1) & mask;
  return at;
}

bool ShingleSet::resembles(std::span<const uint64_t> distinct, double threshold) const {
  const size_t total = distinct_.size() + distinct.size();
  // Rounded down, so it only ever rules out pairs that the last line would rule out too.
  const auto needed = static_cast<size_t>(static_cast<double>(total) * threshold / (1 + threshold));
  if (distinct.empty() || distinct_.size() < needed) return false;
  size_t shared = distinct.size();
  for (const uint64_t shingle : distinct) {
    if (slots_[slot_of(shingle)] == 0 && --shared < needed) return false;
  }
  return static_cast<double>(shared) / static_cast<double>(total - shared) >= threshold;
}

double ShingleSet::similarity(std::span<const uint64_t> distinct) const {
  const size_t shared =
      std::ranges::count_if(distinct, [&](uint64_t each) { return slots_[slot_of(each)] != 0; });
  if (shared == 0) return 0;
  return static_cast<double>(shared) /
         static_cast<double>(distinct_.size() + distinct.size() - shared);
}

}  // namespace uf::dedup

#pragma once

#include <span>

#include "tools/dedup/shingles.h"

namespace uf::dedup {

// A set of shingles that others can be compared with.
class ShingleSet {
 public:
  explicit ShingleSet(Shingles shingles);

  // Whether the Jaccard similarity reaches the threshold. `distinct` must have no repeats.
  bool resembles(std::span<const uint64_t> distinct, double threshold) const;
  double similarity(std::span<const uint64_t> distinct) const;  // Slower, as it cannot stop early.

  Shingles distinct() && { return std::move(distinct_); }

 private:
  size_t slot_of(uint64_t shingle) const;  // Where it is, or else the free slot for it.

  Shingles distinct_;
  std::vector<uint64_t> slots_;  // Open addressing; 0 is free.
};

}  // namespace uf::dedup

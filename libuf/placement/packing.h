#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace uf::placement {

inline constexpr uint64_t kMaxPackingSteps = 200'000;
inline constexpr size_t kMaxPackedSizes = 8192;  // Bounds the depth of the search.

struct Packing {
  enum class Outcome : uint8_t { kPacked, kImpossible, kOutOfSteps };
  Outcome outcome = Outcome::kImpossible;
  std::vector<uint32_t> bins;  // For each size, if packed.
};

// Packs sizes into bins that hold `limit` each, after rounding them up to multiples of `unit`.
// As in Hochbaum and Shmoys's scheme, rounding leaves few distinct sizes, and the search is over
// how many of each remain, so for a fixed limit / unit it has polynomially many states.
// With a unit of 1 it is exact. Every size is between 1 and `limit`.
Packing pack(std::span<const uint64_t> sizes, size_t bins, uint64_t limit, uint64_t unit,
             uint64_t max_steps = kMaxPackingSteps);

}  // namespace uf::placement

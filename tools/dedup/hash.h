#pragma once

#include <cstdint>
#include <string_view>

// Band keys are made from these and then stored, so changing either changes the index's format.
namespace uf::dedup {

uint64_t hash_bytes(std::string_view bytes);

// SplitMix64's finaliser: each bit of the result depends on every bit of `x`.
constexpr uint64_t scramble(uint64_t x) {
  x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
  x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
  return x ^ (x >> 31);
}

}  // namespace uf::dedup

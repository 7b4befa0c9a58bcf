#include "tools/dedup/minhash.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include <algorithm>

#include "tools/dedup/hash.h"

namespace uf::dedup {
namespace {

// Hashes are worked out a block at a time, with the block's minima held in registers.
constexpr size_t kBlockHashes = 32;
static_assert(kMaxHashes % kBlockHashes == 0);

// A shingle is a well-mixed hash already, so multiplying by an odd number permutes it well enough.
constexpr Signature kMultipliers = [] {
  Signature multipliers{};
  for (size_t i = 0; i < kMaxHashes; ++i) multipliers[i] = (scramble(i + 1) >> 32) | 1;
  return multipliers;
}();

uint32_t high_half(uint64_t shingle) { return shingle >> 32; }

void block_portable(std::span<const uint64_t> shingles, const uint32_t* multipliers,
                    uint32_t* minima) {
  std::array<uint32_t, kBlockHashes> least{};
  least.fill(UINT32_MAX);
  for (const uint64_t shingle : shingles) {
    for (size_t i = 0; i < kBlockHashes; ++i) {
      least[i] = std::min(least[i], high_half(shingle) * multipliers[i]);
    }
  }
  std::ranges::copy(least, minima);
}

#ifdef __x86_64__
[[gnu::target("avx2")]] void block_avx2(std::span<const uint64_t> shingles,
                                        const uint32_t* multipliers, uint32_t* minima) {
  constexpr size_t kVectors = kBlockHashes / 8;
  __m256i factors[kVectors];
  __m256i least[kVectors];
  for (size_t i = 0; i < kVectors; ++i) {
    factors[i] = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(multipliers) + i);
    least[i] = _mm256_set1_epi32(-1);
  }
  for (const uint64_t shingle : shingles) {
    const __m256i value = _mm256_set1_epi32(static_cast<int>(high_half(shingle)));
#pragma GCC unroll 4
    for (size_t i = 0; i < kVectors; ++i) {
      least[i] = _mm256_min_epu32(least[i], _mm256_mullo_epi32(value, factors[i]));
    }
  }
  for (size_t i = 0; i < kVectors; ++i) {
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(minima) + i, least[i]);
  }
}
#endif

}  // namespace

Instructions best_instructions() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return Instructions::kAvx2;
#endif
  return Instructions::kPortable;
}

Signature signature_of(std::span<const uint64_t> shingles, size_t hashes,
                       [[maybe_unused]] Instructions instructions) {
  auto* block = block_portable;
#ifdef __x86_64__
  if (instructions == Instructions::kAvx2) block = block_avx2;
#endif
  Signature signature{};
  for (size_t first = 0; first < hashes; first += kBlockHashes) {
    block(shingles, &kMultipliers[first], &signature[first]);
  }
  std::fill(signature.begin() + hashes, signature.end(), 0);
  return signature;
}

std::vector<uint64_t> band_keys(std::span<const uint64_t> shingles, Banding banding) {
  if (shingles.empty()) return {};
  const Signature signature = signature_of(shingles, banding.hashes());
  std::vector<uint64_t> keys(banding.bands);
  for (size_t band = 0; band < banding.bands; ++band) {
    keys[band] = scramble(band + 1);
    for (size_t row = 0; row < banding.rows; ++row) {
      keys[band] = scramble(keys[band] ^ signature[band * banding.rows + row]);
    }
  }
  return keys;
}

}  // namespace uf::dedup

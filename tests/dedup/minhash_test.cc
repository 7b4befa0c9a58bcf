#include "tools/dedup/minhash.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "tools/dedup/shingles.h"

namespace uf::dedup {
namespace {

Shingles random_shingles(size_t count, std::mt19937_64& random) {
  Shingles shingles(count);
  for (uint64_t& shingle : shingles) shingle = random();
  return shingles;
}

TEST_CASE("the portable path gives the same signatures as this processor's best") {
  std::mt19937_64 random(1);
  for (size_t hashes = 1; hashes <= kMaxHashes; ++hashes) {
    const Shingles shingles = random_shingles(1 + random() % 200, random);
    CHECK(signature_of(shingles, hashes, Instructions::kPortable) ==
          signature_of(shingles, hashes));
  }
}

TEST_CASE("every threshold gets a banding that hardly ever misses") {
  for (int percent = 10; percent <= 100; ++percent) {
    const double threshold = percent / 100.0;
    const Banding banding = Settings{threshold}.banding();
    CHECK(banding.hashes() <= kMaxHashes);
    CHECK(std::pow(1 - std::pow(threshold, banding.rows), banding.bands) <= kMaxMissChance);
  }
}

TEST_CASE("bands agree as often as theory says") {
  constexpr size_t kTrials = 4000;
  const Banding banding = Settings().banding();
  std::mt19937_64 random(2);
  double agreements = 0;
  size_t misses = 0;
  for (size_t trial = 0; trial < kTrials; ++trial) {
    const Shingles all = random_shingles(50, random);  // 40 of 50 are shared.
    const auto a = band_keys(std::span(all).first(45), banding);
    const auto b = band_keys(std::span(all).last(45), banding);
    for (size_t band = 0; band < banding.bands; ++band) agreements += a[band] == b[band] ? 1 : 0;
    if (std::ranges::find_first_of(a, b) == a.end()) ++misses;
  }
  CHECK(std::abs(agreements / (kTrials * banding.bands) - std::pow(0.8, banding.rows)) < 0.01);
  CHECK(misses <= 3 * kMaxMissChance * kTrials);
}

// If this fails, stores made by earlier versions no longer match: raise kIndexVersion.
TEST_CASE("band keys stay as they are stored") {
  const auto keys_of = [](std::string_view text) {
    return band_keys(shingles_of(text, {}), Settings().banding());
  };
  const auto keys = keys_of("The quick brown fox jumps over the lazy dog, 床前明月光.");
  REQUIRE(keys.size() == 18);
  CHECK(keys.front() == 804742802569174919U);
  CHECK(keys.back() == 15142574700662373113U);
  CHECK(keys_of("Too short").front() == 7927326882457443575U);
}

}  // namespace
}  // namespace uf::dedup

#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

namespace uf::dedup {

inline constexpr double kMinThreshold = 0.1;
inline constexpr size_t kMaxNgram = 1000;
inline constexpr size_t kMaxHashes = 128;  // In a signature.
// The chance that a pair exactly at the threshold shares no band, and so is never compared.
inline constexpr double kMaxMissChance = 0.001;

// What a shingle is made of.
enum class Unit : uint8_t {
  kAuto,  // Words, but single characters in scripts that are written without spaces.
  kWord,
  kCharacter,
};

// A signature is cut into bands of rows. Documents that agree on a whole band are candidates.
struct Banding {
  size_t bands = 0;
  size_t rows = 0;

  size_t hashes() const { return bands * rows; }
};

// Everything that decides which documents are near-duplicates.
struct Settings {
  double threshold = 0.8;  // The least Jaccard similarity, from kMinThreshold to 1.
  uint64_t ngram = 5;      // Units in a shingle, from 1 to kMaxNgram.
  Unit unit = Unit::kAuto;
  bool keep_symbols = false;  // Each operator or mark of punctuation is a unit too.

  // The most rows, and so the fewest false candidates, within kMaxHashes and kMaxMissChance.
  Banding banding() const;
  // As the flags that select these settings.
  std::string flags() const;
};

Unit parse_unit(const std::string& name);  // "auto", "word" or "char".

}  // namespace uf::dedup

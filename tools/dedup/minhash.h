#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "tools/dedup/settings.h"

namespace uf::dedup {

// For each of some permutations of all shingles, the least shingle of a document. Two documents
// agree on an entry with a chance equal to their Jaccard similarity.
using Signature = std::array<uint32_t, kMaxHashes>;

// Both give the same signatures.
enum class Instructions : uint8_t { kPortable, kAvx2 };
Instructions best_instructions();  // Of this processor.

// Fills the first `hashes` entries, and leaves the others 0.
Signature signature_of(std::span<const uint64_t> shingles, size_t hashes,
                       Instructions instructions = best_instructions());

// A hash of each band of the signature. A document without shingles has none.
std::vector<uint64_t> band_keys(std::span<const uint64_t> shingles, Banding banding);

}  // namespace uf::dedup

#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "tools/dedup/settings.h"

namespace uf::dedup {

// Hashes of a text's shingles. None is 0.
using Shingles = std::vector<uint64_t>;

// The shingles of a UTF-8 text, in order and with repeats. The text is first put in NFKC and case
// folded; a word is then a run of letters, digits and underscores, with their combining marks.
//
// A text with no word has no shingle. One with fewer units than a shingle has a single one, which
// it shares only with its exact copies: the same characters, apart from white space at the ends.
Shingles shingles_of(std::string_view text, const Settings& settings);

// A set of shingles that others can be compared with.
class ShingleSet {
 public:
  explicit ShingleSet(Shingles shingles);

  // Whether the Jaccard similarity reaches the threshold. `distinct` must have no repeats.
  bool resembles(std::span<const uint64_t> distinct, double threshold) const;

  Shingles distinct() && { return std::move(distinct_); }

 private:
  size_t slot_of(uint64_t shingle) const;  // Where it is, or else the free slot for it.

  Shingles distinct_;
  std::vector<uint64_t> slots_;  // Open addressing; 0 is free.
};

}  // namespace uf::dedup

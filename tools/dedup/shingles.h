#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "tools/dedup/settings.h"

namespace uf::dedup {

// Hashes of a text's shingles. None is 0.
using Shingles = std::vector<uint64_t>;

// The shingles of a UTF-8 text, in order and with repeats. The text is first put in NFKC and case
// folded; a word is then a run of letters, digits and underscores, with their combining marks.
// With keep_symbols, each symbol and each mark of punctuation is a word too.
//
// A text with no word has no shingle. One with fewer units than a shingle has a single one, which
// it shares only with its exact copies: the same characters, apart from white space at the ends.
Shingles shingles_of(std::string_view text, const Settings& settings);

}  // namespace uf::dedup

#include "tools/dedup/settings.h"

#include <algorithm>
#include <array>

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf::dedup {
namespace {

constexpr std::array<std::string_view, 3> kUnitNames = {"auto", "word", "char"};

}  // namespace

// Plain products instead of pow and log, whose last bit may differ from one machine to another.
Banding Settings::banding() const {
  Banding best;
  double band_agrees = 1;
  for (size_t rows = 1; rows <= kMaxHashes; ++rows) {
    band_agrees *= threshold;
    double miss = 1;
    for (size_t bands = 1; bands * rows <= kMaxHashes; ++bands) {
      miss *= 1 - band_agrees;
      if (miss <= kMaxMissChance) {
        best = {bands, rows};
        break;
      }
    }
  }
  UF_CHECK(best.bands > 0);
  return best;
}

std::string Settings::flags() const {
  return fmt::format("--threshold {} --ngram {} --shingle {}{}", threshold, ngram,
                     kUnitNames[static_cast<size_t>(unit)], keep_symbols ? " --keep-symbols" : "");
}

Unit parse_unit(const std::string& name) {
  const auto* found = std::ranges::find(kUnitNames, name);
  if (found == kUnitNames.end()) fail("{} is not auto, word or char", quote(name));
  return static_cast<Unit>(found - kUnitNames.begin());
}

}  // namespace uf::dedup

#include "tools/dedup/shingles.h"

#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>
#include <unicode/uchar.h>
#include <unicode/uscript.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <string>

#include "libuf/base/check.h"
#include "tools/dedup/hash.h"

namespace uf::dedup {
namespace {

constexpr uint64_t kMultiplier = 0x9E3779B97F4A7C15;

// A word character in lower case, or 0 for any other.
constexpr auto kAsciiFolded = [] {
  std::array<uint8_t, 128> folded{};
  for (uint8_t c = '0'; c <= '9'; ++c) folded[c] = c;
  for (uint8_t c = 'a'; c <= 'z'; ++c) folded[c] = folded[c - 'a' + 'A'] = c;
  folded['_'] = '_';
  return folded;
}();

enum class Role : uint8_t { kSeparator, kLetter, kUnspacedLetter, kMark };

Role role_of(UChar32 character) {
  if (character < 0) return Role::kSeparator;  // Not UTF-8.
  const uint32_t category = U_GET_GC_MASK(character);
  if ((category & U_GC_M_MASK) != 0) return Role::kMark;
  if ((category & (U_GC_L_MASK | U_GC_N_MASK)) == 0) return Role::kSeparator;
  UErrorCode status = U_ZERO_ERROR;
  const bool unspaced = uscript_breaksBetweenLetters(uscript_getScript(character, &status)) != 0;
  return unspaced ? Role::kUnspacedLetter : Role::kLetter;
}

std::string normalized(std::string_view text, const icu::Normalizer2* (*form)(UErrorCode&)) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* normalizer = form(status);
  std::string result;
  const auto size = static_cast<int32_t>(text.size());
  icu::StringByteSink<std::string> sink(&result, size);
  if (normalizer != nullptr)
    normalizer->normalizeUTF8(0, {text.data(), size}, sink, nullptr, status);
  if (U_FAILURE(status)) fail("cannot normalize a text: {}", u_errorName(status));
  return result;
}

bool is_ascii(std::string_view text) {
  uint8_t bits = 0;
  for (const char c : text) bits |= static_cast<uint8_t>(c);
  return bits < 0x80;
}

// Writes a hash of each unit to `units`, which needs room for one a byte and one more, and returns
// their number.
size_t hash_units(std::string_view text, Unit unit, uint64_t* units) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
  size_t count = 0;
  uint64_t open = 0;  // The hash of the unit so far, or 0 between units.
  const auto extend = [&open](uint64_t character) { open = (open ^ character) * kMultiplier; };
  const auto close = [&] {
    units[count] = open;
    count += open != 0 ? 1 : 0;
    open = 0;
  };
  for (size_t at = 0; at < text.size();) {
    // Most bytes take this loop. It has no branch at a word's end, which would be mispredicted.
    for (; unit != Unit::kCharacter && at < text.size() && bytes[at] < 0x80; ++at) {
      const uint64_t folded = kAsciiFolded[bytes[at]];
      const uint64_t in_word = folded != 0 ? 1 : 0;
      units[count] = open;
      count += static_cast<uint64_t>(open != 0) & (in_word ^ 1);
      open = (open ^ folded) * (kMultiplier & -in_word);
    }
    // `alone` tells that the open unit is a single character, which only marks may extend.
    bool alone = false;
    while (at < text.size() && (unit == Unit::kCharacter || bytes[at] >= 0x80)) {
      UChar32 character = 0;
      U8_NEXT(bytes, at, text.size(), character);
      Role role = Role::kSeparator;
      if (character >= 0 && character < 0x80) {
        character = kAsciiFolded[character];
        if (character != 0) role = Role::kLetter;
      } else {
        role = role_of(character);
      }
      if (role == Role::kSeparator) {
        close();
      } else if (role == Role::kMark) {
        if (open != 0) extend(character);
      } else {
        const bool single =
            unit == Unit::kCharacter || (unit == Unit::kAuto && role == Role::kUnspacedLetter);
        if (alone || single) close();
        extend(character);
        alone = single;
      }
    }
    if (alone) close();
  }
  close();
  return count;
}

uint64_t hash_whole(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  text.remove_prefix(text.find_first_not_of(kSpace));
  text.remove_suffix(text.size() - 1 - text.find_last_not_of(kSpace));
  return hash_bytes(normalized(text, icu::Normalizer2::getNFCInstance));
}

}  // namespace

Shingles shingles_of(std::string_view text, const Settings& settings) {
  std::string storage;
  std::string_view folded = text;
  if (!is_ascii(text)) {
    folded = storage = normalized(text, icu::Normalizer2::getNFKCCasefoldInstance);
  }
  const auto units = std::make_unique_for_overwrite<uint64_t[]>(folded.size() + 1);
  const size_t count = hash_units(folded, settings.unit, units.get());
  if (count == 0) return {};
  if (count < settings.ngram) return {hash_whole(text) | 1};

  // A polynomial hash that rolls over the units.
  uint64_t leaving_weight = 1;
  for (size_t i = 1; i < settings.ngram; ++i) leaving_weight *= kMultiplier;
  Shingles shingles(count - settings.ngram + 1);
  uint64_t window = 0;
  for (size_t i = 0; i < count; ++i) {
    units[i] = scramble(units[i]);
    window = window * kMultiplier + units[i];
    if (i + 1 < settings.ngram) continue;
    const size_t first = i + 1 - settings.ngram;
    shingles[first] = scramble(window) | 1;
    window -= units[first] * leaving_weight;
  }
  return shingles;
}

ShingleSet::ShingleSet(Shingles shingles)
    : distinct_(std::move(shingles)), slots_(std::bit_ceil(3 * distinct_.size() + 1)) {
  size_t kept = 0;
  for (const uint64_t shingle : distinct_) {
    uint64_t& slot = slots_[slot_of(shingle)];
    if (slot == 0) distinct_[kept++] = slot = shingle;
  }
  distinct_.resize(kept);
}

size_t ShingleSet::slot_of(uint64_t shingle) const {
  const size_t mask = slots_.size() - 1;
  size_t at = (shingle >> 1) & mask;
  while (slots_[at] != 0 && slots_[at] != shingle) at = (at + 1) & mask;
  return at;
}

bool ShingleSet::resembles(std::span<const uint64_t> distinct, double threshold) const {
  const size_t total = distinct_.size() + distinct.size();
  // Rounded down, so it only ever rules out pairs that the last line would rule out too.
  const auto needed = static_cast<size_t>(static_cast<double>(total) * threshold / (1 + threshold));
  if (distinct.empty() || distinct_.size() < needed) return false;
  size_t shared = distinct.size();
  for (const uint64_t shingle : distinct) {
    if (slots_[slot_of(shingle)] == 0 && --shared < needed) return false;
  }
  return static_cast<double>(shared) / static_cast<double>(total - shared) >= threshold;
}

}  // namespace uf::dedup

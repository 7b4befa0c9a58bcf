#include "tools/dedup/shingles.h"

#include <unicode/uchar.h>
#include <unicode/uscript.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <span>
#include <string>
#include <utility>

#include "tools/dedup/hash.h"
#include "tools/dedup/normalize.h"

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
  if (character < 0x80) return kAsciiFolded[character] != 0 ? Role::kLetter : Role::kSeparator;
  const uint32_t category = U_GET_GC_MASK(character);
  if ((category & U_GC_M_MASK) != 0) return Role::kMark;
  if ((category & (U_GC_L_MASK | U_GC_N_MASK)) == 0) return Role::kSeparator;
  UErrorCode status = U_ZERO_ERROR;
  const bool unspaced = uscript_breaksBetweenLetters(uscript_getScript(character, &status)) != 0;
  return unspaced ? Role::kUnspacedLetter : Role::kLetter;
}

bool is_symbol(UChar32 character) {
  return character > 0 && (U_GET_GC_MASK(character) & (U_GC_P_MASK | U_GC_S_MASK)) != 0;
}

bool is_ascii(std::string_view text) {
  uint8_t bits = 0;
  for (const char c : text) bits |= static_cast<uint8_t>(c);
  return bits < 0x80;
}

// Cuts a text into units and hashes them.
class UnitHasher {
 public:
  // `units` needs room for one a byte.
  UnitHasher(std::string_view text, const Settings& settings, uint64_t* units)
      : text_(reinterpret_cast<const uint8_t*>(text.data()), text.size()),
        unit_(settings.unit),
        keeps_symbols_(settings.keep_symbols),
        has_plain_words_(unit_ != Unit::kCharacter && !keeps_symbols_),
        next_(units) {}

  // Returns the end of the hashes.
  uint64_t* run() {
    while (at_ < text_.size()) {
      if (at_ascii_words()) {
        take_ascii_words();
      } else {
        take_characters();
      }
    }
    close();
    return next_;
  }

 private:
  bool at_ascii_words() const { return has_plain_words_ && text_[at_] < 0x80; }
  void extend(uint64_t character) { open_ = (open_ ^ character) * kMultiplier; }
  void close() {
    if (open_ != 0) *next_++ = std::exchange(open_, 0);
  }

  // Most bytes come through here. Words' ends are noted in a mask, as a branch on them would be
  // mispredicted.
  void take_ascii_words() {
    std::array<uint64_t, 64> open_before;
    const auto block = text_.subspan(at_, std::min(open_before.size(), text_.size() - at_));
    uint64_t open = open_;
    uint64_t in_word = 0;
    size_t size = 0;
    for (; size < block.size() && block[size] < 0x80; ++size) {
      const uint64_t folded = kAsciiFolded[block[size]];
      const uint64_t bit = folded != 0 ? 1 : 0;
      in_word |= bit << size;
      open_before[size] = open;
      open = (open ^ folded) * (kMultiplier & -bit);
    }
    const uint64_t after_word = in_word << 1 | (open_ != 0 ? 1 : 0);
    const uint64_t taken = UINT64_MAX >> (64 - size);
    for (uint64_t ends = after_word & ~in_word & taken; ends != 0; ends &= ends - 1) {
      *next_++ = open_before[std::countr_zero(ends)];
    }
    open_ = open;
    at_ += size;
  }

  void take_characters() {
    bool is_single = false;  // The open unit is one character, which only marks may extend.
    while (at_ < text_.size() && !at_ascii_words()) {
      UChar32 character = 0;
      U8_NEXT(text_, at_, text_.size(), character);
      const Role role = role_of(character);
      if (role == Role::kSeparator) {
        close();
        if (keeps_symbols_ && is_symbol(character)) {
          extend(character);
          is_single = true;
        }
      } else if (role == Role::kMark) {
        if (open_ != 0) extend(character);
      } else {
        const bool was_single = is_single;
        is_single =
            unit_ == Unit::kCharacter || (unit_ == Unit::kAuto && role == Role::kUnspacedLetter);
        if (was_single || is_single) close();
        extend(character < 0x80 ? kAsciiFolded[character] : character);
      }
    }
    if (is_single) close();
  }

  std::span<const uint8_t> text_;
  Unit unit_;
  bool keeps_symbols_;
  bool has_plain_words_;  // In ASCII, the units are the words and nothing else.
  uint64_t* next_;
  size_t at_ = 0;
  uint64_t open_ = 0;  // The hash of the unit so far, or 0 between units.
};

uint64_t hash_whole(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  text.remove_prefix(text.find_first_not_of(kSpace));
  text.remove_suffix(text.size() - 1 - text.find_last_not_of(kSpace));
  return hash_bytes(normalized(text, NormalForm::kComposed));
}

}  // namespace

Shingles shingles_of(std::string_view text, const Settings& settings) {
  std::string storage;
  std::string_view folded = text;
  if (!is_ascii(text)) {
    folded = storage = normalized(text, NormalForm::kFolded);
  }
  const auto units = std::make_unique_for_overwrite<uint64_t[]>(folded.size());
  const size_t count = UnitHasher(folded, settings, units.get()).run() - units.get();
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

}  // namespace uf::dedup

#include "tools/dedup/normalize.h"

#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>
#include <unicode/utf8.h>

#include "libuf/base/check.h"

namespace uf::dedup {
namespace {

constexpr int32_t kMaxMarks = 30;

const icu::Normalizer2* load(const icu::Normalizer2* get(UErrorCode&)) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* loaded = get(status);
  if (U_FAILURE(status)) fail("cannot load Unicode's tables: {}", u_errorName(status));
  return loaded;
}

// ICU loads a form on first use. The statics share it in a way that ThreadSanitizer can see.
const icu::Normalizer2& normalizer_of(NormalForm form) {
  static const icu::Normalizer2* const composed = load(icu::Normalizer2::getNFCInstance);
  static const icu::Normalizer2* const folded = load(icu::Normalizer2::getNFKCCasefoldInstance);
  return form == NormalForm::kComposed ? *composed : *folded;
}

}  // namespace

std::vector<std::string_view> stream_safe_pieces(std::string_view text, NormalForm form) {
  const icu::Normalizer2& normalizer = normalizer_of(form);
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
  const auto size = static_cast<int32_t>(text.size());
  // Moves `at` past the next character, or back before the last one, if it attaches to its left.
  const auto pass_mark = [&](int32_t& at, bool forwards) {
    if (at == (forwards ? size : 0)) return false;
    int32_t past = at;
    UChar32 character = 0;
    if (forwards) {
      U8_NEXT(bytes, past, size, character);
    } else {
      U8_PREV(bytes, 0, past, character);
    }
    if (character < 0x80 || normalizer.hasBoundaryBefore(character) != 0) return false;
    at = past;
    return true;
  };

  std::vector<std::string_view> pieces;
  int32_t piece_begin = 0;
  // A mark has at least two bytes, so steps of this size cannot miss a run that is too long.
  for (int32_t at = kMaxMarks; at < size; at += kMaxMarks) {
    U8_SET_CP_START(bytes, 0, at);
    while (pass_mark(at, false)) {
    }
    for (int32_t marks = 0, before = at; pass_mark(at, true); before = at) {
      if (marks++ == 0 || marks % kMaxMarks != 1) continue;
      pieces.push_back(text.substr(piece_begin, before - piece_begin));
      piece_begin = before;
    }
  }
  pieces.push_back(text.substr(piece_begin));
  return pieces;
}

std::string normalized(std::string_view text, NormalForm form) {
  UErrorCode status = U_ZERO_ERROR;
  std::string result;
  icu::StringByteSink<std::string> sink(&result, static_cast<int32_t>(text.size()));
  for (const std::string_view piece : stream_safe_pieces(text, form)) {
    normalizer_of(form).normalizeUTF8(0, {piece.data(), static_cast<int32_t>(piece.size())}, sink,
                                      nullptr, status);
  }
  if (U_FAILURE(status)) fail("cannot normalize a text: {}", u_errorName(status));
  return result;
}

}  // namespace uf::dedup

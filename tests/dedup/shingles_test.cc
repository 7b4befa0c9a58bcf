#include <doctest/doctest.h>

#include "tests/dedup/texts.h"
#include "tools/dedup/normalize.h"
#include "tools/dedup/shingle_set.h"

namespace uf::dedup {
namespace {

using test::numbered_words;

Shingles pairs_of(std::string_view text, Unit unit = Unit::kAuto) {
  return shingles_of(text, {.ngram = 2, .unit = unit});
}

bool resemble(std::string_view a, std::string_view b, double threshold) {
  const Settings settings{.ngram = 1};
  return ShingleSet(shingles_of(a, settings))
      .resembles(ShingleSet(shingles_of(b, settings)).distinct(), threshold);
}

TEST_CASE("case, punctuation and Unicode spelling do not change the shingles") {
  const Shingles plain = pairs_of("the final caf\u00e9 strasse 12");
  CHECK(plain.size() == 4);
  CHECK(pairs_of("  The\tFINAL, \u201cCAF\u00c9\u201d\r\nStra\u00dfe (12).") == plain);
  CHECK(pairs_of("the \ufb01nal cafe\u0301 stras\u00adse \uff11\uff12") == plain);
  CHECK(pairs_of("the final cafe strasse 12") != plain);
  CHECK(pairs_of("final the caf\u00e9 strasse 12") != plain);
  CHECK(pairs_of("one\xff two\xe2\x82") == pairs_of("one two"));
}

TEST_CASE("a word hashes alike wherever it stands in the text") {
  const std::string text = "a na\u00efve " + std::string(130, 'x') + " b_2 \u00e9 c";
  for (size_t indent = 1; indent <= 128; ++indent) {
    CHECK(pairs_of(std::string(indent, ' ') + text) == pairs_of(text));
  }
  CHECK(pairs_of(text).size() == 5);
}

TEST_CASE("auto takes characters only in scripts without spaces") {
  CHECK(pairs_of("床前明月光，疑是") == pairs_of("床前明月光疑是", Unit::kCharacter));
  CHECK(pairs_of("床前明月光，疑是").size() == 6);
  CHECK(pairs_of("床前明月光，疑是", Unit::kWord).size() == 1);
  CHECK(pairs_of("新しいiPhone発売") == pairs_of("新 し い iphone 発 売", Unit::kWord));
  CHECK(pairs_of("ที่นี่มี").size() == 2);  // Three letters, each with its marks.
  CHECK(pairs_of("हिन्दी भाषा है").size() == 2);
  CHECK(pairs_of("한국어 문장 입니다").size() == 2);
  CHECK(pairs_of("a-b c.D", Unit::kCharacter) == pairs_of("a b c d"));
}

TEST_CASE("a text shorter than a shingle matches only its exact copies") {
  const auto whole = [](std::string_view text) { return shingles_of(text, {}); };
  CHECK(whole("C++ rocks").size() == 1);
  CHECK(whole("C++ rocks") == whole("C++ rocks\n"));
  CHECK(whole("C++ rocks") != whole("C# rocks"));
  CHECK(whole("caf\u00e9") == whole("cafe\u0301"));
}

TEST_CASE("with keep_symbols, operators and punctuation are words") {
  const auto units = [](std::string_view text) {
    return shingles_of(text, {.ngram = 1, .keep_symbols = true});
  };
  CHECK(units("x+=1;").size() == 5);
  CHECK(units("A+b \u2264 c") == units("a + b\u2264c"));
  CHECK(units("a+b") != units("a-b"));
}

TEST_CASE("no long run of combining marks is normalized in one piece") {
  // The last two are no marks, but normalization drops one and turns the other into a mark.
  for (const char* pair : {"\u0301\u0316", "\u0301\u034F", "\u0316\uFF9E"}) {
    std::string text = "some words a";
    for (int i = 0; i < 100'000; ++i) text += pair;
    size_t bytes = 0;
    size_t longest = 0;
    for (const std::string_view piece : stream_safe_pieces(text, NormalForm::kFolded)) {
      bytes += piece.size();
      longest = std::max(longest, piece.size());
    }
    CHECK(bytes == text.size());
    CHECK(longest < 100);
    CHECK(pairs_of(text) == pairs_of("  " + text));
  }
  std::string ordinary;
  for (int i = 0; i < 1000; ++i) ordinary += "ที่นี่มี e\u0301\u0316 \xFF";
  CHECK(stream_safe_pieces(ordinary, NormalForm::kFolded).size() == 1);
}

TEST_CASE("a text without words matches nothing") {
  for (const char* text : {"", " \n", "?!...", "\U0001F600 \u2014", "\u0301"}) {
    CHECK(pairs_of(text).empty());
    CHECK_FALSE(resemble(text, text, kMinThreshold));
  }
}

TEST_CASE("similarity is exact, counts a shingle once, and includes the threshold") {
  for (size_t size = 1; size <= 30; ++size) {
    for (size_t shift = 0; shift <= size; ++shift) {
      const std::string a = numbered_words(0, size) + " w0 w0";
      const std::string b = numbered_words(shift, size + 3);
      const double exact =
          static_cast<double>(size - shift) / static_cast<double>(size + shift + 3);
      CHECK((resemble(a, b, exact) && resemble(b, a, exact)));
      CHECK_FALSE((resemble(a, b, exact + 1e-9) || resemble(b, a, exact + 1e-9)));
    }
  }
}

}  // namespace
}  // namespace uf::dedup

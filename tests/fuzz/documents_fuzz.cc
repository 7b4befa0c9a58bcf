// Feeds any bytes to the readers of `ufctl dedup` and `ufctl datatrove`. The first byte picks the
// format and the fields.

#include <array>
#include <sstream>

#include "libuf/base/check.h"
#include "tools/dedup/corpus.h"
#include "tools/dedup/datatrove.h"
#include "tools/dedup/shingle_set.h"

namespace {

using namespace uf;

void read_matches(const std::string& bytes) {
  std::istringstream stream(bytes);
  size_t count = 0;
  dedup::read_dups(stream, "fuzz", [&](auto matches) { count += matches.size(); });
  UF_CHECK(count * 16 == bytes.size());
}

void read_documents(const std::string& bytes, uint8_t choice) {
  constexpr std::array kFormats = {"auto", "jsonl", "json", "csv", "text", "lines", "tsv"};
  dedup::CorpusOptions options;
  options.format = kFormats[choice % kFormats.size()];
  options.input.keep_original = true;
  if ((choice & 0x20) != 0) options.fields = {{"a", "b.c"}, "b.id"};
  options.input.skip_bad = true;
  options.input.rejects = "/dev/null";
  const dedup::Settings settings{.ngram = 2, .unit = static_cast<dedup::Unit>((choice >> 6) % 3)};

  const auto take = [&](dedup::Document&& document, uint64_t) {
    UF_CHECK(!document.id.empty() && document.id.size() <= kMaxKeyBytes);
    const dedup::ShingleSet set(dedup::shingles_of(document.text, settings));
    const dedup::Shingles distinct = dedup::ShingleSet(set).distinct();
    UF_CHECK(set.resembles(distinct, 1) == !distinct.empty());
  };
  input::Rejects rejects(options.input, {});
  input::TextSource source(input::memory_bytes(bytes), options.input);
  dedup::CorpusReader(options, rejects, {take, [](auto&, auto&) {}}).read(source, "fuzz");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  const std::string bytes(reinterpret_cast<const char*>(data) + 1, size - 1);
  try {
    if (data[0] % 16 == 15) {
      read_matches(bytes);
    } else {
      read_documents(bytes, data[0]);
    }
  } catch (const Error&) {
    return 0;  // A clear refusal is a right answer to bad input.
  }
  return 0;
}

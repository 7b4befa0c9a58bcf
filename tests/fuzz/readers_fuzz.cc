// Feeds bytes to every file reader. The first byte chooses the format and the flags. A reader may
// throw uf::Error, and must hand out only keys that a store accepts.
#include <uf/limits.h>

#include <array>
#include <cstddef>
#include <cstdint>

#include "libuf/base/check.h"
#include "tools/input/pairs/pair_reader.h"

namespace {

using namespace uf::input;

// A few bytes of zstd, or a matrix's size line, can stand for billions of rows.
constexpr int kMaxReads = 64;
constexpr std::array kFormats = {"auto",      "csv",  "tsv",  "spaces", "jsonl",    "mtx", "splink",
                                 "adjacency", "auto", "json", "lines",  "ntriples", "auto"};

void read_all(PairReader& reader) {
  KeyGroups batch;
  for (int reads = 0; reads < kMaxReads; ++reads) {
    try {
      if (!reader.read(batch)) return;
    } catch (const BadRow&) {
      continue;
    }
    UF_CHECK(batch.closed_keys() == batch.keys.size());
    for (size_t group = 0; group < batch.groups.size(); ++group)
      UF_CHECK(!batch.keys_of(group).empty());
    for (const std::string_view key : batch.keys)
      UF_CHECK(!key.empty() && key.size() <= uf::kMaxKeyBytes);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  const auto bit = [&](int number) { return (data[0] >> number & 1) != 0; };
  InputOptions input{
      .header = bit(3), .no_quotes = bit(4), .no_trim = bit(5), .notes = [](const std::string&) {}};
  PairOptions pairs{.format = kFormats[data[0] % kFormats.size()]};
  if (bit(6)) input.encoding = "bytes";
  if (bit(7) && pairs.format != "adjacency") pairs.min_score = 0.5;
  if (data[0] % 5 == 0) pairs.fold_case = pairs.null_placeholders = true;
  if (data[0] % 7 == 0 && pairs.format != "adjacency" && pairs.format != "mtx")
    pairs.columns = "a,b.c";
  try {
    TextSource source(memory_bytes(std::string(data + 1, data + size)), input);
    FieldCensus census;
    PairReader reader(source, pairs, census);
    read_all(reader);
  } catch (const uf::Error&) {
    return 0;  // Refusing bad input is right.
  } catch (const uf::UsageError&) {
    return 0;
  }
  return 0;
}

#include "tests/input/reading.h"

#include <utility>

#include "libuf/base/check.h"
#include "tools/input/text/decompress.h"
#include "tools/input/text/transcoder.h"

namespace uf::test {
namespace {

class Trickle : public input::ByteSource {
 public:
  Trickle(std::string_view contents, const ReadAs& how) : rest_(contents), how_(how) {}

  size_t read(std::span<char> buffer) override {
    const size_t count = rest_.copy(buffer.data(), std::min(buffer.size(), how_.bytes_per_read));
    rest_.remove_prefix(count);
    return count;
  }
  bool wait(std::chrono::milliseconds) override { return true; }
  const std::string& name() const override { return how_.name; }
  uint64_t stored_bytes_read() const override { return 0; }

 private:
  std::string_view rest_;
  const ReadAs& how_;
};

void collect(input::PairReader& reader, Reading& reading) {
  input::KeyGroups batch;
  for (bool more = true; more;) {
    try {
      more = reader.read(batch);
    } catch (const input::BadRow& row) {
      reading.errors += std::string(row.message()) + '\n';
    }
    for (size_t i = 0; i < batch.groups.size(); ++i) {
      reading.groups.emplace_back(batch.keys_of(i).begin(), batch.keys_of(i).end());
      const char* separator = reading.rows.empty() ? "" : " ";
      for (const std::string& key : reading.groups.back())
        reading.rows += std::exchange(separator, "+") + key;
    }
  }
}

}  // namespace

Reading read_pairs(const std::string& contents, ReadAs how) {
  Reading reading;
  how.input.notes = [&](const std::string& note) { reading.notes += note + '\n'; };
  try {
    input::TextSource source(input::decompressed(std::make_unique<Trickle>(contents, how)),
                             how.input);
    input::FieldCensus census;
    input::PairReader reader(source, how.pairs, census);
    collect(reader, reading);
    census.check();
  } catch (const Error& error) {
    reading.errors += std::string(error.message()) + '\n';
  }
  return reading;
}

std::string encoded(std::string_view text, const std::string& encoding) {
  std::string bytes;
  UF_CHECK(
      input::Transcoder(encoding, input::Transcoder::Direction::kFromUtf8).convert(text, bytes));
  return bytes;
}

}  // namespace uf::test

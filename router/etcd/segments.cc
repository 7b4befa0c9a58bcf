// One append makes one *segment*: its first position as a number, and a Zstandard frame that has
// each record's position as a number and its part as a text. It is compressed because etcd takes
// only a few MB a second. A segment is cut into pieces, with keys of the form
//
//   prefix  first position (16 hex digits)  :  piece number (8 hex digits)
//
// A run of small segments is rewritten as one, since a new leader pays for each key that it reads.

#include "router/etcd/segments.h"

#include <algorithm>

#include "libuf/base/bytes.h"
#include "libuf/base/text.h"
#include "libuf/compression/zstd.h"

namespace uf {
namespace {

constexpr size_t kSmallBytes = 2048;
constexpr size_t kSmallRun = 64;
static_assert(kSmallBytes * kSmallRun <= Segments::kPieceBytes / 2);
constexpr const char* kWhat = "the journal in etcd";

std::string pack(Position first, std::string_view records) {
  std::string segment;
  put_number(segment, first);
  return segment + zstd_compress(records, ZstdLevel::kFast);
}

std::string unpack(std::string_view segment) {
  constexpr uint64_t kMaxRecordBytes = uint64_t{1} << 36;
  ByteReader reader(segment, kWhat);
  reader.number();
  std::optional<std::string> records = zstd_expand(reader.rest(), kMaxRecordBytes);
  if (!records) reader.damaged();
  return std::move(*records);
}

}  // namespace

std::string Segments::key_at(Position position) const {
  return fmt::format("{}{:016x}", prefix_, position);
}

std::string Segments::key_of(Position first, size_t piece) const {
  return fmt::format("{}:{:08x}", key_at(first), piece);
}

void Segments::load(std::vector<EtcdClient::Pair> pairs,
                    std::map<Position, JournalRecord>& records) {
  for (auto pair = pairs.begin(); pair != pairs.end();) {
    const Position first = ByteReader(pair->value, kWhat).number();
    std::string bytes;
    for (size_t piece = 0; pair != pairs.end() && pair->key == key_of(first, piece); ++piece)
      bytes += std::exchange(pair++->value, {});
    if (bytes.empty()) fail("{} is damaged at the key {}", kWhat, quote(pair->key));
    bytes = unpack(bytes);
    Extent& extent = extents_.emplace_back(Extent{first, first});
    for (ByteReader reader(bytes, kWhat); !reader.done();) {
      JournalRecord& record = records[extent.last = reader.number()];
      record.position = extent.last;
      record.*part_ = reader.text();
    }
  }
}

void Segments::append(const std::vector<JournalRecord>& records,
                      std::vector<Transaction::Put>& pieces, Transaction& commit) {
  Extent extent{};
  std::string bytes;
  for (const JournalRecord& record : records) {
    if ((record.*part_).empty()) continue;
    extent = {bytes.empty() ? record.position : extent.first, record.position};
    put_number(bytes, record.position);
    put_text(bytes, record.*part_);
  }
  if (bytes.empty()) return;
  if (bytes.size() <= kSmallBytes) return append_small(extent, std::move(bytes), commit);
  bytes = pack(extent.first, bytes);
  for (size_t at = 0; at < bytes.size(); at += kPieceBytes)
    pieces.push_back({key_of(extent.first, at / kPieceBytes), bytes.substr(at, kPieceBytes)});
  extents_.push_back(extent);
  small_count_ = 0;
}

void Segments::append_small(Extent extent, std::string bytes, Transaction& commit) {
  if (small_count_ == 0) small_bytes_.clear();
  small_bytes_ += bytes;
  extents_.push_back(extent);
  if (++small_count_ == kSmallRun) {
    const auto run = extents_.end() - kSmallRun;
    commit.erasures.emplace_back(key_at(run[1].first), key_limit());
    run->last = extent.last;
    extents_.erase(run + 1, extents_.end());
    bytes = std::exchange(small_bytes_, {});
    small_count_ = 0;
  }
  commit.puts.push_back({key_of(extents_.back().first, 0), pack(extents_.back().first, bytes)});
}

Position Segments::close_segments_below(Position position) {
  small_count_ = 0;
  const auto later = std::ranges::lower_bound(extents_, position, {}, &Extent::first);
  return later == extents_.begin() ? 0 : std::prev(later)->last + 1;
}

void Segments::trim(Position below, Transaction& commit) {
  const size_t count = extents_.size();
  while (!extents_.empty() && extents_.front().last < below) extents_.pop_front();
  if (extents_.size() == count) return;
  if (extents_.size() < small_count_) small_count_ = 0;
  commit.erasures.emplace_back(key_at(0),
                               extents_.empty() ? key_limit() : key_at(extents_.front().first));
}

}  // namespace uf

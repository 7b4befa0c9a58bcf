#include "router/catalog/change_feed.h"

#include <algorithm>

#include "libuf/wire/change_names.h"

namespace uf {
namespace {

constexpr uint64_t kVersion = 1;
constexpr size_t kChunkOverheadBytes = 96;
constexpr const char* kWhat = "a part of the change feed";

}  // namespace

std::string ChangeFeed::encode_chunk(uint64_t first, uint64_t count, std::string_view events) {
  std::string chunk;
  for (const uint64_t number : {kVersion, first, count}) put_number(chunk, number);
  return chunk.append(events);
}

void ChangeFeed::add(Position position, std::string chunk) {
  ByteReader reader(chunk, kWhat);
  check_version(reader.number(), kVersion, kWhat);
  bytes_ += chunk.size() + kChunkOverheadBytes;
  chunks_.push_back({position, reader.number(), reader.number(), std::move(chunk)});
}

void ChangeFeed::commit(Position position) {
  for (; committed_chunks_ < chunks_.size(); ++committed_chunks_) {
    const Chunk& chunk = chunks_[committed_chunks_];
    if (chunk.position > position) break;
    end_ = chunk.first + chunk.count;
  }
}

Position ChangeFeed::keep_only(size_t bytes) {
  while (bytes_ > bytes && committed_chunks_ > 1) drop_oldest();
  return dropped_below_;
}

void ChangeFeed::drop_oldest() {
  bytes_ -= chunks_.front().bytes.size() + kChunkOverheadBytes;
  dropped_below_ = chunks_.front().position + 1;
  chunks_.pop_front();
  --committed_chunks_;
}

ByteReader ChangeFeed::events_in(const Chunk& chunk) {
  ByteReader reader(chunk.bytes, kWhat);
  for (int header = 0; header < 3; ++header) reader.number();
  return reader;
}

uint64_t ChangeFeed::end_of_deletions() const {
  for (size_t i = committed_chunks_; i-- > 0;) {
    for (ByteReader reader = events_in(chunks_[i]); !reader.done();) {
      if (reader.byte() == static_cast<uint8_t>(EventType::kDelete))
        return chunks_[i].first + chunks_[i].count;
      while (!reader.text().empty()) {
      }
    }
  }
  return begin();
}

void ChangeFeed::drop_before(uint64_t cursor) {
  while (committed_chunks_ > 0 && chunks_.front().first < cursor) drop_oldest();
}

Reply ChangeFeed::read(uint64_t cursor, size_t count) const {
  if (cursor == 0) cursor = begin();
  if (cursor < begin()) {
    fail(
        ErrorKind::kLimit,
        "the cursor {} is too old: the feed now starts at {}; export the sets anew. Unless a purge "
        "dropped those events, raise --feed-mib to keep more",
        cursor, begin());
  }
  if (cursor > end_)
    fail("the cursor {} is not from this store, whose feed ends at {}", cursor, end_);
  Reply events = Reply::array();
  size_t bytes = 0;
  const auto wants_more = [&] {
    return cursor < end_ && events.elements.size() < count && bytes < kMaxReplyBytes;
  };
  auto chunk = std::ranges::partition_point(
      chunks_, [&](const Chunk& one) { return one.first + one.count <= cursor; });
  for (; chunk != chunks_.end() && wants_more(); ++chunk) {
    ByteReader reader = events_in(*chunk);
    for (uint64_t number = chunk->first; !reader.done() && wants_more(); ++number) {
      const size_t type = reader.byte() - 1;
      if (type >= kChangeNames.size()) reader.damaged();
      const bool wanted = number >= cursor;
      if (wanted) events.elements.push_back(Reply::array({Reply::string(kChangeNames[type])}));
      for (std::string_view key = reader.text(); !key.empty(); key = reader.text()) {
        if (!wanted) continue;
        events.elements.back().elements.push_back(Reply::string(key));
        bytes += key.size() + sizeof(Reply);
      }
      if (wanted) cursor = number + 1;
    }
  }
  Reply page = Reply::array({Reply::string(std::to_string(cursor))});
  page.elements.push_back(std::move(events));
  return page;
}

}  // namespace uf

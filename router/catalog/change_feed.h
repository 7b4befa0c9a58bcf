#pragma once

#include <uf/reply.h>

#include <deque>

#include "libuf/base/bytes.h"
#include "libuf/base/ids.h"

namespace uf {

enum class EventType : uint8_t { kMerge = 1, kSplit, kRename, kDelete };

// The latest merges, splits, renames and deletions, numbered from 1 in commit order. It mirrors
// the events in the journal, a chunk for each entry.
class ChangeFeed {
 public:
  static constexpr size_t kMaxReplyBytes = 4
                                           << 20;  // A reply ends with the event that passes this.

  // A chunk is: version, the first event's number, the count, and the events as OpenEntry has
  // them.
  static std::string encode_chunk(uint64_t first, uint64_t count, std::string_view events);

  explicit ChangeFeed(uint64_t next_event) : end_(next_event) {}

  void add(Position position, std::string chunk);
  void commit(Position position);  // Only committed events can be read.
  // Drops the oldest chunks beyond `bytes`, but never the latest committed one. Returns the
  // position below which none is left.
  Position keep_only(size_t bytes);
  // All that names an erased key comes no later than its deletion. The first gives the cursor after
  // the last committed chunk with a deletion, or begin(). The second drops the chunks before that.
  uint64_t end_of_deletions() const;
  void drop_before(uint64_t cursor);

  size_t bytes() const { return bytes_; }
  uint64_t end() const { return end_; }  // The cursor after the last committed event.
  uint64_t begin() const { return chunks_.empty() ? end_ : chunks_.front().first; }

  // [next cursor, events]. Throws if the cursor is too old, or is none that this store gave.
  Reply read(uint64_t cursor, size_t count) const;

 private:
  struct Chunk {
    Position position;
    uint64_t first;
    uint64_t count;
    std::string bytes;
  };

  static ByteReader events_in(const Chunk& chunk);
  void drop_oldest();

  std::deque<Chunk> chunks_;
  size_t committed_chunks_ = 0;
  size_t bytes_ = 0;
  uint64_t end_;
  Position dropped_below_ = 0;
};

}  // namespace uf

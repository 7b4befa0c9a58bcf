#pragma once

#include <deque>
#include <map>

#include "router/etcd/etcd_client.h"
#include "router/journal/journal.h"

namespace uf {

// Lays one part of the journal's records, the entries or the events, out over etcd keys. It only
// says what to write, and assumes that this is done.
class Segments {
 public:
  using Transaction = EtcdClient::Transaction;
  static constexpr size_t kPieceBytes = 256 << 10;  // The largest value.

  Segments(std::string prefix, std::string JournalRecord::*part)
      : prefix_(std::move(prefix)), part_(part) {}

  // The segments that start at `position` or later have keys in [key_at(position), key_limit()).
  std::string key_at(Position position) const;
  std::string key_limit() const { return prefix_ + "~"; }

  // Takes all the stored pairs in order, and fills in its part of the records.
  void load(std::vector<EtcdClient::Pair> pairs, std::map<Position, JournalRecord>& records);
  // The `pieces` may be written ahead of the `commit`, since their keys are at the new positions.
  void append(const std::vector<JournalRecord>& records, std::vector<Transaction::Put>& pieces,
              Transaction& commit);
  void trim(Position below, Transaction& commit);
  // The position after the last segment that holds anything below this one, or 0 if none does. No
  // later record will be put in that segment.
  Position close_segments_below(Position position);

 private:
  struct Extent {
    Position first;
    Position last;
  };

  std::string key_of(Position first, size_t piece) const;
  void append_small(Extent extent, std::string bytes, Transaction& commit);

  std::string prefix_;
  std::string JournalRecord::*part_;
  std::deque<Extent> extents_;
  size_t small_count_ = 0;   // The run of small segments at the end,
  std::string small_bytes_;  // and what they hold.
};

}  // namespace uf

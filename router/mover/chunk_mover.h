#pragma once

#include "router/commit/edge_read.h"
#include "router/mover/move_queues.h"

namespace uf {

// Carries out one chunk of moves at a time. It reads the values and edges from the sources, and
// then logs each item, with all that, as a departure and an arrival in one entry. The journal is
// the only commit point, so a crash finds a move either not begun or certain to finish.
class ChunkMover {
 public:
  ChunkMover(const Tuning& tuning, Catalog& catalog, OpenEntry& entry, GroupCommit& commits,
             MoveQueues& queues);
  ChunkMover(const ChunkMover&) = delete;

  void carry(std::vector<Move> chunk);
  bool busy() const { return !chunk_.empty(); }
  size_t size() const { return chunk_.size(); }
  // Whether some of the latest chunk had to stay where it was.
  bool take_failure() { return std::exchange(failed_, false); }

 private:
  // An item's edge list, or until that has been read, what was added to it meanwhile.
  struct Edges {
    std::string list;
    bool is_known = false;
  };

  bool carries(Birth birth) const;
  void note_edges(const Effect& effect);
  void read_edges();
  void receive_edges();
  void leave_out_those_without_edges();
  void receive(const std::vector<WantedValue>& items, Answer& answer);
  void postpone_unreadable();
  void postpone(const Move& move);
  void finish();

  const Tuning& tuning_;
  Catalog& catalog_;
  OpenEntry& entry_;
  GroupCommit& commits_;
  MoveQueues& queues_;
  std::vector<Move> chunk_;  // By birth, while its values are being read.
  std::unordered_map<Birth, std::string> values_;
  std::optional<EdgeRead> edge_read_;
  std::unordered_map<Birth, Edges> edges_;
  size_t reads_under_way_ = 0;
  bool node_failed_ = false;  // For this chunk.
  bool failed_ = false;
  bool logged_unreadable_ = false;
};

}  // namespace uf

#pragma once

#include <cstdint>

#include "libuf/base/ids.h"

// How far the journal's entries have come. A *position* is an entry's number, and each position
// below is that of the latest entry to have reached some stage. From the newest to the oldest:
//
//   position               kept in          the entry is
//   OpenEntry::position    the router       being written; commands and the mover add to it
//   logged                 JournalProgress  closed, and waits for an append
//   committed              JournalProgress  durable in the journal; replies and nodes may see it
//   applied                NodeState        applied by this replica
//   durable                NodeState        synced by this replica
//   dropped                NodeQueue        synced by this node's replicas, but for any given up on
//   durable_everywhere     JournalProgress  dropped for every node; the journal needs it no longer
//   cleared                Replica          such that this replica has erased the items it sent off
//
//   open > logged >= committed >= applied >= durable >= dropped >= durable_everywhere >= cleared
//
// JournalProgress::retagged, below, follows the mover, and is at most durable_everywhere.
//
// A replica is given up on when it has been away for Tuning::replica_patience, or lags by half the
// backlog's limit. It then stands below `dropped`, and is refilled from a peer. The journal is
// trimmed up to the latest checkpoint that is durable everywhere.
namespace uf {

struct JournalProgress {
  Position logged = 0;
  Position committed = 0;
  Position durable_everywhere = 0;  // Up to here, nodes may erase the items that have left them.
  // Every item that a merge up to here concerns has its new tag, durably, so nodes may erase those
  // merges' links.
  Position retagged = 0;
};

// The total size of the entries up to each of these stages, since this router took charge. Their
// differences say how much is waiting, and so when to hold writers back.
//
//   logged >= committed >= durable_on_nodes_up >= durable_everywhere
struct JournalBytes {
  uint64_t logged = 0;
  uint64_t committed = 0;
  uint64_t durable_on_nodes_up = 0;  // Leaving out the nodes that are down.
  uint64_t durable_everywhere = 0;
  uint64_t at_checkpoint = 0;  // What `logged` was at the latest checkpoint.
  uint64_t at_trim = 0;        // What `durable_everywhere` was at the latest trim.

  uint64_t backlog() const { return logged - durable_everywhere; }  // What some node still needs.
};

}  // namespace uf

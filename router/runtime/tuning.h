#pragma once

#include "router/runtime/environment.h"

namespace uf {

using namespace std::chrono_literals;

// The router's limits and delays. Tests shrink them, so that rare paths become common.
struct Tuning {
  // The journal.
  size_t entry_bytes = 1 << 20;        // An entry is closed once it has this many.
  size_t uncommitted_bytes = 8 << 20;  // Beyond this, writers wait for the journal,
  size_t unsynced_bytes = 64 << 20;    // and beyond this, for the nodes that are up.
  size_t backlog_bytes = 256 << 20;    // Beyond this, kept for nodes that are down, writes fail.
  size_t checkpoint_bytes = 1 << 20;   // Between entries at which the journal can be trimmed.
  Time checkpoint_delay = 500ms;       // A store that is idle this long makes a checkpoint.
  Time move_commit_delay = 25ms;
  Time longest_gathering = 2ms;  // How long an append may wait for more requests to share it.
  Time trim_interval = 200ms;
  Time reopen_delay = 500ms;
  size_t feed_bytes_per_mib = 1 << 20;

  // The nodes.
  size_t request_bytes = 4 << 20;  // Of shares in a request, and of expected values in a response.
  size_t eager_bytes = 1 << 20;    // This much is sent without waiting for the sync interval.
  size_t scan_page_bytes = 1 << 20;
  Time sync_interval = 200ms;
  Time heartbeat_interval = 500ms;
  Time node_timeout = 5s;
  Time reconnect_delay = 50ms;
  Time read_patience = 250ms;     // How long a read waits for a node to come back,
  Time settle_patience = 15s;     // and how long settling does.
  Time replica_patience = 10s;    // How long the journal is kept for a replica whose peer is up.
  Time snapshot_lifetime = 300s;  // Since it was last read.

  // The mover.
  uint32_t largest_eager_merge = 32;
  size_t step_items = 96;  // Examined or moved between two turns of the clients.
  size_t chunk_bytes = 4 << 20;
  Time sweep_delay = 1s;  // Moves wait this long, so that those that cancel out never happen.
  Time quick_reply_memory =
      5ms;                // For this long after a reply from memory, it rests between steps,
  int rest_per_work = 9;  // for this many times as long as the step took.
  Time shortest_rest = 20us;
  Time longest_rest = 2ms;
};

}  // namespace uf

#pragma once

#include <uf/limits.h>

#include "router/runtime/environment.h"

namespace uf {

using namespace std::chrono_literals;

// The router's limits and delays. Tests shrink them, so that rare paths become common.
struct Tuning {
  // Divides the router's whole memory among the limits below. Under about 64 MiB the program and
  // its least buffers take more than that, and only the cache gets smaller.
  static Tuning for_memory(uint64_t mib);

  size_t journal_disk_mib = 64;
  size_t reply_bytes = 256 << 20;       // That all clients together have yet to read,
  size_t read_ahead_bytes = 512 << 20;  // and of their requests that wait behind those.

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
  // This much is synced by a node, or trimmed from the journal, without waiting for the interval.
  // What is trimmed in time never reaches one of the journal's tables.
  size_t prompt_bytes = 2 << 20;
  size_t scan_page_bytes = 1 << 20;
  Time sync_interval = 200ms;
  Time heartbeat_interval = 500ms;
  Time node_timeout = 5s;
  Time reconnect_delay = 50ms;
  Time read_patience = 250ms;     // How long a read waits for a node to come back,
  Time settle_patience = 15s;     // and how long settling does.
  Time replica_patience = 10s;    // How long the journal is kept for a replica whose peer is up.
  Time snapshot_lifetime = 300s;  // Since it was last read.

  size_t buckets_per_handover = 64;

  // The cache.
  size_t cache_bytes = size_t{64} << 30;       // Beyond this, the catalog evicts,
  size_t most_cache_bytes = size_t{68} << 30;  // and beyond this, writers wait for it.
  size_t command_bytes = size_t{16} << 30;     // For what commands load, hold or rewrite.
  size_t filter_bytes = 0;                     // For telling new keys from evicted ones.
  size_t keys_ahead = 4096;                    // Of a pipeline, loaded along with a command's.
  size_t fetch_items = 4096;                   // Loaded from one node at once, in the background.
  size_t write_back_items = 1536;              // In one step.
  // An idle store starts writing back above this many dirty keys: the first time, and later on.
  size_t first_most_dirty = 1'000'000;
  size_t most_dirty = 65'536;
  Time quiet_span = 1s;  // It is idle after this long with at most this many births and merges.
  uint64_t quiet_changes = 10'000;
  uint64_t first_serial = 1;  // Of a new store.

  // The commands that read a set's members or its graph.
  size_t most_set_edges = kMaxSetEdges;
  uint32_t largest_uncached_tally = 32;  // A set up to this size is counted anew for each union.
  size_t graph_step_work = 256;          // Members and edges, between two turns of the clients.
  size_t edge_lookup_items = 16'384;
  size_t largest_eager_rework = 2048;  // In keys. A larger one is made in steps.
  int rest_per_graph_work = 4;
  Time hold_patience = 2s;  // How long sets are held for a client that does not go on.
  Time tour_delay = 1s;     // Before a tour of all sets is repeated.

  // The mover.
  uint32_t largest_eager_merge = 32;
  size_t step_items = 96;     // Examined or moved between two turns of the clients.
  size_t chunk_items = 4096;  // Moved at once in place of that, while no client gets quick replies.
  size_t chunk_bytes = 4 << 20;
  Time sweep_delay = 1s;  // Moves wait this long, so that those that cancel out never happen.
  Time quick_reply_memory =
      5ms;                // For this long after a reply from memory, it rests between steps,
  int rest_per_work = 9;  // for this many times as long as the step took.
  Time shortest_rest = 20us;
  Time longest_rest = 2ms;
};

}  // namespace uf

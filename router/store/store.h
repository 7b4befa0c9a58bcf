#pragma once

#include "router/graph/upkeep.h"
#include "router/store/snapshots.h"

namespace uf {

// All that a router holds while it is in charge, wired together. When the journal fails or another
// router takes over, it is thrown away whole, and a new one is recovered.
struct Store {
  // The journal holds the entries above `trimmed`, up to `latest`.
  Store(NodeNetwork& network, Journal& journal, Config stored, const Counters& counters,
        const Claim& claim, Position trimmed, Position latest);

  // Does a bounded amount of the work that is due. True if there is more right away.
  bool poll();
  // A client got its answer straight from memory, where any delay by the mover shows.
  void note_quick_reply(Time now) { last_quick_reply_ = now; }
  bool writers_must_wait() const { return commits.congested() || cache.writers_must_wait(); }
  bool mover_rests() const { return mover_rests_until_ != Time{}; }
  void hurry() { hurry_ = true; }  // For this poll: someone waits for the store to settle.

  NodeNetwork& network;
  Environment& environment;
  const Tuning& tuning;
  Config config;
  OpenEntry entry;
  Placement placement;
  NodeLoads loads;
  Index index;
  Catalog catalog;
  Rules rules;
  Editor editor;
  ChangeFeed feed;
  Cluster cluster;
  GroupCommit commits;
  Cache cache;
  Mover mover;
  GraphCounts graph_counts;
  std::unordered_set<Tag> mended_early;
  Jobs jobs;
  Holds holds;
  Upkeep upkeep;
  Snapshots snapshots;
  bool is_loaded = false;       // Recovery has finished, so the mover knows of all its work.
  bool changing_nodes = false;  // Nodes or index buckets are being added or removed.
  uint64_t items_verified = 0;  // By the latest verification, so far.
  Tasks tasks;                  // After the others, since they refer to them.

 private:
  bool clients_are_quick(Time now) const {
    return last_quick_reply_ + tuning.quick_reply_memory >= now;
  }
  bool step_mover();

  Time last_quick_reply_ = Time::min();
  Time mover_rests_until_{};
  bool hurry_ = false;
};

}  // namespace uf

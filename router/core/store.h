#pragma once

#include <list>

#include "router/catalog/editor.h"
#include "router/mover/mover.h"

namespace uf {

enum class Progress { kWaiting, kBusy, kDone };

// Work that outlasts a command. It is polled until it is done, and each poll is short.
using Task = std::function<Progress()>;

// A snapshot of every node at one position, for a backup.
struct Snapshot {
  std::unique_ptr<Pin> pin;
  std::vector<NodeId> index_owners;
  Time last_used;
};

// Index buckets on their way to new owners. Writes go to both meanwhile.
struct IndexHandover {
  std::vector<NodeId> owners;
  std::unordered_set<std::string> overwritten;  // Keys whose copies are out of date.
};

// One router's time in charge of the store: the parts, wired together. When the journal fails or
// another router takes over, it is thrown away whole, and a new one is recovered.
struct Store {
  Store(NodeNetwork& network, Journal& journal, Config stored, const Counters& counters,
        const Claim& claim, Position floor);

  // Does a bounded amount of the work that is due. True if there is more right away.
  bool poll();
  void start(Task task);
  // A client got its answer straight from memory, where any delay by the mover shows.
  void note_quick_reply(Time now) { last_quick_reply_ = now; }
  bool mover_rests() const { return mover_rests_until_ != Time{}; }
  void hurry() { hurry_ = true; }  // For this poll: someone waits for the store to settle.

  // Pins a snapshot as of now on these nodes. `done` gets the first error, or an empty string.
  std::unique_ptr<Pin> pin(const std::vector<NodeId>& nodes,
                           std::function<void(const std::string&)> done);
  std::vector<NodeId> node_ids() const;

  NodeNetwork& network;
  Environment& environment;
  const Tuning& tuning;
  Config config;
  Catalog catalog;
  Editor editor;
  ChangeFeed feed;
  Cluster cluster;
  Ledger ledger;
  Mover mover;

  std::map<uint64_t, Snapshot> snapshots;
  std::optional<IndexHandover> index_handover;
  bool changing_nodes = false;  // Nodes or index buckets are being added or removed.

 private:
  bool step_mover();

  Time last_quick_reply_ = Time::min();
  Time mover_rests_until_{};
  std::list<Task> tasks_;  // Last, since they refer to the parts.
  bool hurry_ = false;
};

}  // namespace uf

#pragma once

#include "router/catalog/catalog.h"
#include "router/catalog/change_feed.h"
#include "router/commit/append_gatherer.h"
#include "router/nodes/cluster.h"

namespace uf {

// Closes the open entry, appends the closed entries to the journal, lets the nodes have them once
// they are committed, and trims the journal behind the nodes. journal/progress.h names the stages.
//
// One append is under way at a time, and takes all that was written since the last one. Appends are
// numbered from 1. They start only in poll, between commands, so a command or a transaction is
// durable as a whole or not at all.
class GroupCommit {
 public:
  struct Wiring {
    Environment& environment;
    const Tuning& tuning;
    Journal& journal;
    const Config& config;
    const Catalog& catalog;
    const Placement& placement;
    NodeLoads& loads;
    OpenEntry& entry;
    ChangeFeed& feed;
    Cluster& cluster;
    // Up to which position every merged item has been given its new tag, given the latest one.
    std::function<Position(Position latest)> retagged;
  };

  explicit GroupCommit(Wiring wiring)
      : with_(std::move(wiring)), gatherer_(with_.tuning.longest_gathering) {}

  void replay(JournalRecord record);  // For each record that the journal held, in order.

  Position seal();  // Closes the open entry if it holds anything. Returns the latest position.
  // Records the config, and tells every node its capacity.
  Position checkpoint(std::vector<NodeStart> starts = {});
  Position checkpoint_if_changed();
  // For one change that is written in steps. Until it is let go, the open entry stays open and
  // reads do not see it, so nothing else may be written.
  void keep_entry_open(bool keeps);

  const Cluster& cluster() const { return with_.cluster; }
  // Reads as of all that has been written so far.
  void read(NodeId node, Step step, size_t expected_bytes, NodeQueue::ReadDone done);

  void note_client_write();  // Every later reply must wait until it is committed.
  // The append that a reply made now must wait for, which this call asks for. The mover's entries
  // change no answer but an item's location, so most replies need not wait for them.
  uint64_t barrier(bool with_moves);
  // The same for a report on this router, which need not prove that it still leads.
  uint64_t report_barrier() const { return append_of_client_writes_; }
  uint64_t appends_done() const { return appends_done_; }

  void poll();
  // Trims the journal at once, and has it scrub the entries below this position, and the events
  // that the feed has dropped.
  void scrub_journal(Position entries_below, std::function<void(JournalScrub)> done);

  bool congested() const;  // Writers should wait.
  bool full() const { return backlog_bytes() > with_.tuning.backlog_bytes; }  // They must fail.
  size_t backlog_bytes() const { return bytes_.backlog(); }
  // How much slow work the busiest node has yet to do, in bytes. Reads queue behind it.
  uint64_t lag_bytes() const { return with_.cluster.most_rewrite_bytes(); }
  const JournalProgress& progress() const { return with_.cluster.state().progress; }
  bool all_durable() const {
    return !with_.entry.needs_settling() && progress().durable_everywhere >= last_to_settle_;
  }

 private:
  struct Logged {
    Position position;
    uint64_t bytes_logged;  // Up to and including it.
    Position retagged;
    bool is_checkpoint;
  };

  Position close(bool is_checkpoint, std::vector<NodeStart> starts);
  void track(Position position, Entry entry, size_t bytes, Position retagged);
  bool append_is_due(Time now);
  void start_append(Time now);
  void commit(Position position, const EncodedConfig& config, const std::string& counters);
  void trim(Time now);
  void trim_journal(Time now, bool at_once);

  Wiring with_;
  std::vector<JournalRecord> closed_;  // For the next append.
  std::deque<Logged> backlog_;         // The entries that some node still needs.
  JournalBytes bytes_;
  // As of the latest entry.
  EncodedConfig latest_config_ = std::make_shared<std::string>();
  std::string latest_counters_;

  uint64_t appends_started_ = 0;
  uint64_t appends_done_ = 0;
  uint64_t append_of_client_writes_ = 0;
  bool keeps_entry_open_ = false;
  bool reply_waits_ = false;  // For an append that has not started.
  AppendGatherer gatherer_;

  Position last_to_settle_ =
      0;  // The latest entry with a new config, or that did more than write back.
  Position last_idle_checkpoint_ = 0;  // One with no effects, and no item left to retag.
  Time last_closed_{};

  Position trimmable_below_ = 0;
  std::pair<Position, Position> trimmed_below_;  // The entries, and the events.
  Time last_trim_{};
};

}  // namespace uf

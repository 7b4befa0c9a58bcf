#pragma once

#include "router/catalog/catalog.h"
#include "router/catalog/change_feed.h"
#include "router/journal/round_gatherer.h"
#include "router/nodes/cluster.h"

namespace uf {

// Group commit. It closes the catalog's draft into entries, appends them to the journal, lets the
// nodes have them once they are committed, and trims the journal behind the nodes.
//
// One append is a *round*. Rounds start only in poll, between commands, so a command or a
// transaction is durable as a whole or not at all.
class Ledger {
 public:
  struct Parts {
    Environment& environment;
    const Tuning& tuning;
    Journal& journal;
    const Config& config;
    Catalog& catalog;
    ChangeFeed& feed;
    Cluster& cluster;
    // The position up to which no item's record needs a link any more, given the latest position.
    std::function<Position(Position latest)> swept;
  };

  explicit Ledger(Parts parts)
      : parts_(std::move(parts)), gatherer_(parts_.tuning.longest_gathering) {}

  void replay(JournalRecord record);  // For each record that the journal held, in order.

  Position seal();  // Closes the draft if it holds anything. Returns the latest position.
  // Records the config, and tells every node its capacity.
  Position checkpoint(std::vector<Base> bases = {});
  Position checkpoint_if_changed();

  // Reads as of all that has been written so far.
  void read(NodeId node, Step step, size_t expected_bytes, NodeQueue::ReadDone done);

  void note_client_write();
  // The round that a reply made now must wait for. The mover's entries change no answer but an
  // item's location, so most replies need not wait for them.
  uint64_t barrier(bool with_moves);
  // The same for a report on this router, which need not prove that it still leads.
  uint64_t report_barrier() const { return round_of_client_writes_; }
  uint64_t rounds_done() const { return rounds_done_; }

  void poll();

  bool congested() const;  // Writers should wait.
  // The mover should wait, since reads would queue behind more of it.
  bool reshelving_lags() const {
    return parts_.cluster.longest_reshelving() > parts_.tuning.request_bytes;
  }
  bool full() const { return backlog_bytes() > parts_.tuning.backlog_bytes; }
  size_t backlog_bytes() const { return bytes_logged_ - bytes_dropped_; }
  Position committed() const { return parts_.cluster.broadcast().committed; }
  bool all_durable() const {
    return parts_.catalog.draft.empty() && durable_ >= last_with_effects_;
  }

 private:
  using SharedConfig = std::shared_ptr<const std::string>;  // Encoded. Replaced only if it changes.

  struct Logged {
    Position position;
    uint64_t bytes_logged;  // Up to and including it.
    Position swept;
    bool is_checkpoint;
  };

  Position close(bool is_checkpoint, std::vector<Base> bases);
  void track(Position position, Entry entry, size_t bytes, Position swept);
  bool round_is_due(Time now);
  void start_round(Time now);
  void commit(Position position, const SharedConfig& config, const std::string& counters);
  void trim(Time now);

  Parts parts_;
  std::vector<JournalRecord> closed_;  // For the next round.
  std::deque<Logged> backlog_;         // The entries that some node still needs.
  // As of the latest entry.
  SharedConfig latest_config_ = std::make_shared<std::string>();
  std::string latest_counters_;
  SharedConfig committed_config_ = latest_config_;

  uint64_t rounds_started_ = 0;
  uint64_t rounds_done_ = 0;
  uint64_t round_of_client_writes_ = 0;
  bool wants_round_ = false;
  RoundGatherer gatherer_;

  uint64_t bytes_logged_ = 0;
  uint64_t bytes_committed_ = 0;
  uint64_t bytes_fed_ = 0;
  uint64_t bytes_dropped_ = 0;
  uint64_t bytes_at_checkpoint_ = 0;
  Position last_with_effects_ = 0;
  Position last_clean_checkpoint_ = 0;  // One with no effects and no link left to sweep.
  Time last_closed_{};

  Position durable_ = 0;
  Position trimmable_below_ = 0;
  std::pair<Position, Position> trimmed_below_;
  Time last_trim_{};
};

}  // namespace uf

#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "libuf/base/ids.h"

namespace uf {

// One position of the journal. Its entry and its events are opaque to the journal, and are trimmed
// separately.
struct JournalRecord {
  Position position = 0;
  std::string entry;   // What the nodes must apply. Empty only once it is trimmed.
  std::string events;  // For the change feed. Often empty.

  bool operator==(const JournalRecord&) const = default;
};

struct JournalContents {
  Epoch epoch = 0;  // Higher than any that this journal gave before, and than `epoch_above`.
  // Ascending, without those that are trimmed whole. It may hold entries and events that were to be
  // trimmed, but the entries' positions have no gap.
  std::vector<JournalRecord> records;
};

// What a router knows while it waits for its turn.
struct Standby {
  std::string leader;       // Its address, or empty if none is known.
  std::string leader_resp;  // Its address for Redis clients, if it has one.
  std::string reason;       // Why no leader is known, or more about it.

  bool operator==(const Standby&) const = default;
};

struct JournalScrub {
  // It has done nothing yet, since it keeps those entries together with later ones. Ask again once
  // an entry that is yet to be appended is the first that is kept.
  bool needs_later_trim = false;
  std::string failure;
  std::vector<std::string> out_of_reach;  // Where they may remain.
};

// The store's one commit point: an ordered, durable log with a single writer.
//
// Calls come from the router's thread, and callbacks run there too, never inside the call and never
// after the journal is destroyed. After a failure or `lost`, destroy it and open another.
class Journal {
 public:
  struct Observer {
    // This router now leads.
    std::function<void(JournalContents)> opened;
    // It is not yet its turn. Called again whenever anything about that changes.
    std::function<void(const Standby&)> standing_by;
    // The journal cannot be opened or written, or another router took over. An append under way
    // may or may not have happened. `permanent` means that trying again is of no use.
    std::function<void(std::string reason, bool permanent)> lost;
  };

  virtual ~Journal() = default;

  virtual void open(Epoch epoch_above, Observer observer) = 0;

  // Appends records of consecutive positions, all or none, and calls `done` once they are durable.
  // One append is under way at a time. With no records, it only confirms that this router still
  // led at some moment after the call.
  virtual void append(std::vector<JournalRecord> records, std::function<void()> done) = 0;

  // Lets go of the entries and the events below these positions, at its leisure. Positions never
  // fall, and never pass the last entry that is durable.
  virtual void trim(Position entries_below, Position events_below) = 0;

  // Rids its storage of the entries and the events below these positions, which it has been told to
  // trim. Some later events may go with them.
  virtual void scrub(Position entries_below, Position events_below,
                     std::function<void(JournalScrub)> done) = 0;

  // Whether another router can take over unnoticed, so that even reads need a confirmation.
  virtual bool is_replicated() const = 0;
};

}  // namespace uf

#pragma once

#include "libuf/net/event_loop.h"
#include "router/etcd/etcd_options.h"
#include "router/journal/journal.h"
#include "tests/support/etcd_cluster.h"

namespace uf::test {

using Records = std::vector<JournalRecord>;

// A journal with a loop of its own, and calls that wait for their callbacks.
class DrivenJournal {
 public:
  using Maker = std::function<std::unique_ptr<Journal>(EventLoop&)>;

  explicit DrivenJournal(const Maker& make, Epoch epoch_above = 0);  // Starts to open it.

  const JournalContents& opened();  // Throws if it is lost instead.
  bool append(Records records);     // False if it is lost instead.
  void trim(Position entries_below, Position events_below);
  void wait_until(const std::function<bool()>& condition);  // Throws if it never holds.

  std::optional<std::string> leader;
  std::string reason;  // For standing by.
  std::optional<std::string> loss;
  bool loss_is_permanent = false;

 private:
  std::optional<JournalContents> contents_;
  EventLoop loop_;
  std::unique_ptr<Journal> journal_;
};

DrivenJournal::Maker local_journal_in(const std::string& directory);
DrivenJournal::Maker etcd_journal_with(const EtcdOptions& options);
EtcdOptions options_for(const std::string& urls, const std::string& address = "router:1");

// Records from `first` to `last`, whose bytes depend on the position and do not compress. Even ones
// have events.
Records make_records(Position first, Position last, size_t entry_bytes = 20);

}  // namespace uf::test

#pragma once

#include "router/etcd/segments.h"

namespace uf {

// The journal's blocking half, for one term of one leader. Every call throws kUnavailable if the
// term is over, and after any error the object is of no more use.
class FencedLog {
 public:
  // Called when etcd is due to be compacted up to that revision.
  using Compact = std::function<void(EtcdClient::Revision)>;

  FencedLog(EtcdClient& etcd, const EtcdOptions& options, EtcdClient::Revision fence,
            Compact compact);

  JournalContents load(Epoch epoch_above);
  void append(const std::vector<JournalRecord>& records);
  void trim(Position entries_below, Position events_below);
  // As Journal::scrub. Returns the revision from which on they are gone, or 0 for needs_later_trim.
  EtcdClient::Revision erase_all_below(Position entries_below, Position events_below);
  void confirm();

 private:
  struct Head {
    Epoch epoch = 0;
    Position end = 0;      // Segments from here on are not committed.
    uint64_t written = 0;  // Roughly what all transactions so far have cost etcd, in bytes.
  };

  void read_head();
  std::vector<EtcdClient::Pair> read_all(const Segments& segments);
  void write(EtcdClient::Transaction transaction);

  EtcdClient& etcd_;
  const EtcdOptions& options_;
  EtcdClient::Revision fence_;
  Compact compact_;
  std::string head_key_;
  Head head_;
  EtcdClient::Revision head_revision_ = 0;
  Segments entries_;
  Segments events_;
};

}  // namespace uf

#pragma once

#include <algorithm>
#include <deque>

#include "libuf/base/check.h"
#include "router/nodes/cluster_state.h"
#include "router/nodes/node_caller.h"
#include "router/state/entry.h"

namespace uf {

struct ScanRequest {
  uint64_t pin = 0;  // With 0, the scan waits for a replica that has all that is committed.
  uint16_t contents = 0;
  std::string cursor;
  ScanRange range;
};

// The replicas that cannot carry out a read or a scan, because their disks are damaged. It is left
// to the others.
struct DamageMet {
  std::vector<std::string> addresses;
  std::string text;  // For whoever asked, if no other replica can help.

  bool at(const std::string& address) const { return std::ranges::count(addresses, address) > 0; }
  void add(NodeId node, const std::string& address, std::string_view damage) {
    addresses.push_back(address);
    text = fmt::format("node {} at {} is damaged: {}", index(node), address, damage);
  }
};

// The work that waits for one node. All its replicas consume the same shares in the same order, so
// a replica's position says exactly what it holds.
struct NodeQueue {
  using ReadDone = std::function<void(Answer&)>;
  using ScanDone = std::function<void(NodeResponse&)>;

  // A read is answered as of the shares before it, by whichever replica gets to it first.
  struct Read {
    Step step;
    size_t expected_bytes;
    ReadDone done;  // Null once it has been called.
    Time created;
    Position after;       // The latest share before it.
    Position before = 0;  // The first share behind it, once there is one.
    DamageMet damage;
    std::optional<Values> undamaged;  // From the latest replica that met damage.

    bool answerable_at(Position applied) const { return done && (before == 0 || applied < before); }
  };

  struct QueuedShare : Step {
    size_t bytes;  // Of its effects and its rewriting of values.
    uint64_t rewrite_bytes_before;
  };

  struct Scan {
    ScanRequest request;
    ScanDone done;
    DamageMet damage;
  };

  NodeId node{};
  std::deque<QueuedShare> shares;  // All those above `dropped`.
  Position dropped = 0;
  std::optional<Position> own_start;  // A position of the node's own that counts as `dropped`.
  Position starts_at = 0;             // The entry that brought the node in.
  Position last_share = 0;
  uint64_t last_capacity = 0;
  uint64_t bytes_added = 0;
  uint64_t rewrite_bytes = 0;  // Of all shares so far.

  std::deque<Read> reads;
  uint64_t first_read = 0;  // The number of reads.front() among all reads so far.
  std::deque<Scan> scans;

  void add_share(Position position, Share share) {
    for (auto read = reads.rbegin(); read != reads.rend() && read->before == 0; ++read)
      read->before = position;
    last_share = position;
    last_capacity = share.capacity;
    const size_t bytes = share.effects.size() + share.rewrite_bytes;
    bytes_added += bytes;
    shares.push_back({{position, share.capacity, std::move(share.effects)}, bytes, rewrite_bytes});
    rewrite_bytes += share.rewrite_bytes;
  }

  uint64_t rewrite_bytes_above(Position position) const {
    const auto next = std::ranges::upper_bound(shares, position, {}, &Step::position);
    return next == shares.end() ? 0 : rewrite_bytes - next->rewrite_bytes_before;
  }

  void add_read(Step step, size_t expected_bytes, Time now, ReadDone done) {
    reads.push_back({std::move(step), expected_bytes, std::move(done), now, last_share});
  }

  // Whether a replica at this position can catch up from the shares that are left.
  bool reaches(Position applied) const { return applied >= dropped || applied == own_start; }
};

}  // namespace uf

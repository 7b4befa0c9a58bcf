#pragma once

#include <algorithm>
#include <deque>
#include <set>

#include "libuf/base/check.h"
#include "router/nodes/node_caller.h"
#include "router/state/entry.h"

namespace uf {

// What the router tells all nodes alike.
struct Broadcast {
  Claim claim;             // Without the node. Its session counts the connections made.
  Position committed = 0;  // Nodes hear of nothing later.
  Position end = 0;        // No node can be further than this.
  std::string config;      // As of `committed`, like the counters.
  uint64_t config_version = 0;
  std::string counters;

  // Everything up to `safe` is durable on every node, so the departures up to there can go. By
  // then every item had been given the tag that the links up to `swept` lead to.
  Position safe = 0;
  Position swept = 0;

  std::set<uint64_t> pins;  // The snapshots that are wanted.
  uint64_t last_pin = 0;
  // Set once the nodes have shown that this router's journal is current. Until then none is
  // claimed, since a claim with a higher epoch would depose the rightful router.
  bool may_claim = false;
  bool hurry = false;      // Someone waits, so sync at once.
  std::string superseded;  // Set when a node shows that another router has taken over.
};

// A snapshot on the nodes, which lasts as long as this does.
class Pin {
 public:
  explicit Pin(std::shared_ptr<Broadcast> broadcast)
      : broadcast_(std::move(broadcast)), id_(++broadcast_->last_pin) {
    broadcast_->pins.insert(id_);
  }
  Pin(const Pin&) = delete;
  ~Pin() { broadcast_->pins.erase(id_); }

  uint64_t id() const { return id_; }

 private:
  std::shared_ptr<Broadcast> broadcast_;
  uint64_t id_;
};

struct ScanRequest {
  uint64_t pin = 0;  // With 0, the scan waits for a replica that has all that is committed.
  uint8_t parts = 0;
  std::string cursor;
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
    size_t bytes;  // Of its effects and its reshelving.
    uint64_t reshelved_before;
  };

  struct Scan {
    ScanRequest request;
    ScanDone done;
    DamageMet damage;
  };

  NodeId node{};
  std::deque<QueuedShare> shares;  // All those above `floor`.
  Position floor = 0;
  std::optional<Position> base;  // A position of the node's own that counts as `floor`.
  Position starts_at = 0;        // The entry that brought the node in.
  Position last_share = 0;
  uint64_t last_capacity = 0;
  uint64_t bytes_added = 0;
  uint64_t reshelved_bytes = 0;  // Of all shares so far.

  std::deque<Read> reads;
  uint64_t first_read = 0;  // The number of reads.front() among all reads so far.
  std::deque<Scan> scans;

  void add_share(Position position, Share share) {
    for (auto read = reads.rbegin(); read != reads.rend() && read->before == 0; ++read)
      read->before = position;
    last_share = position;
    last_capacity = share.capacity;
    const size_t bytes = share.effects.size() + share.reshelved_bytes;
    bytes_added += bytes;
    shares.push_back(
        {{position, share.capacity, std::move(share.effects)}, bytes, reshelved_bytes});
    reshelved_bytes += share.reshelved_bytes;
  }

  uint64_t reshelved_bytes_above(Position position) const {
    const auto next = std::ranges::upper_bound(shares, position, {}, &Step::position);
    return next == shares.end() ? 0 : reshelved_bytes - next->reshelved_before;
  }

  void add_read(Step step, size_t expected_bytes, Time now, ReadDone done) {
    reads.push_back({std::move(step), expected_bytes, std::move(done), now, last_share});
  }

  // Whether a replica at this position can catch up from the shares that are left.
  bool reaches(Position applied) const { return applied >= floor || applied == base; }
};

}  // namespace uf

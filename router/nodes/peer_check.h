#pragma once

#include "router/nodes/node_queue.h"

namespace uf {

// Has another replica of a node read all that it holds, to learn whether any of it is damaged. The
// node's queue drives it, and it may be destroyed at any time.
class PeerCheck {
 public:
  // The replica at `damaged_address` takes no part.
  PeerCheck(std::shared_ptr<ClusterState> cluster, NodeQueue& queue,
            const std::string& damaged_address, Time now);
  PeerCheck(const PeerCheck&) = delete;

  bool passed() const { return *outcome_ == Outcome::kPassed; }
  bool failed() const { return *outcome_ == Outcome::kFailed; }

 private:
  enum class Outcome { kOpen, kPassed, kFailed };

  void scan_from(std::string cursor);

  NodeQueue& queue_;
  Pin pin_;
  std::shared_ptr<Outcome> outcome_ = std::make_shared<Outcome>(Outcome::kOpen);
};

}  // namespace uf

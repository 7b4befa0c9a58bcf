#pragma once

#include "router/store/store.h"

namespace uf {

// One wait for all that was written before it to be moved, durable on the nodes, and tidied up.
// Later writes do not prolong it.
class Settling {
 public:
  explicit Settling(Store& store) : store_(store) {}

  bool poll() {
    store_.hurry();
    const Mover& mover = store_.mover;
    if (sweep_ == 0) sweep_ = mover.sweeps_begun() + 1;
    if (checkpoint_ == 0) {
      if (!mover.idle() && mover.last_finished_sweep() < sweep_) return false;
      checkpoint_ = store_.commits.checkpoint_if_changed();
    }
    return store_.cluster.cleared() >= checkpoint_;
  }

 private:
  Store& store_;
  uint64_t sweep_ = 0;
  Position checkpoint_ = 0;
};

// The same for a client, who also waits for a change of nodes to end, but not for a dead node.
class PatientSettling {
 public:
  explicit PatientSettling(Store& store) : store_(store), settling_(store) {}

  bool poll() {
    started_ = started_ || !store_.changing_nodes;
    if (started_ && settling_.poll()) return true;
    store_.hurry();
    if (const std::string outage = store_.cluster.outage(store_.tuning.settle_patience);
        !outage.empty()) {
      fail(ErrorKind::kUnavailable, "the store cannot settle: {}", outage);
    }
    return false;
  }

 private:
  Store& store_;
  Settling settling_;
  bool started_ = false;
};

inline bool is_settled(const Store& store) {
  return store.mover.idle() && store.commits.all_durable() && !store.changing_nodes;
}

}  // namespace uf

#pragma once

#include "router/store/store.h"

namespace uf {

// Lookups for recovery, which waits for nodes that are down, and so asks until all have answered.
class PatientLookups {
 public:
  using Ask = std::function<void(LookupBatch&)>;

  PatientLookups(Store& store, Ask ask) : store_(store), ask_(std::move(ask)) {}

  // Null until all are answered. Throws if a node's disk is damaged where they have to read.
  const LookupBatch* poll() {
    if (!batch_) {
      if (!store_.cluster.outage({}).empty()) return nullptr;
      ask_(batch_.emplace());
      batch_->send(store_.commits, store_.tuning.read_patience);
    }
    if (batch_->is_waiting()) return nullptr;
    if (batch_->failure().empty()) return &*batch_;
    if (batch_->met_damage() && has_only_damaged_replicas_somewhere())
      fail("{}; bring its data back, or restore a backup",
           Error::parse(batch_->failure()).message());
    if (const Error error = Error::parse(batch_->failure());
        error.kind() != ErrorKind::kUnavailable)
      throw Error(error);
    batch_.reset();
    return nullptr;
  }

 private:
  bool has_only_damaged_replicas_somewhere() const {
    return std::ranges::any_of(store_.cluster.nodes(), [](const auto& node) {
      return std::ranges::all_of(node.second.replicas, &Replica::is_damaged);
    });
  }

  Store& store_;
  Ask ask_;
  std::optional<LookupBatch> batch_;
};

}  // namespace uf

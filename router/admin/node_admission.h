#pragma once

#include "router/nodes/node_probe.h"
#include "router/store/store.h"

namespace uf {

// Makes sure that the processes at some addresses are blank, and so fit to join the cluster. One
// that was drained from this cluster is made blank.
class NodeAdmission {
 public:
  NodeAdmission(Store& store, const Replicas& addresses, bool dry_run)
      : store_(store), probe_(store.network, addresses), dry_run_(dry_run) {}

  bool poll();  // True when they are. Throws if one is not.

 private:
  void check(const NodeProbe::Result& result) const;
  void retire(NodeProbe::Result& result);

  Store& store_;
  NodeProbe probe_;
  bool dry_run_;
  bool checked_ = false;
};

}  // namespace uf

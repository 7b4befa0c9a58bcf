#pragma once

#include "router/core/store.h"
#include "router/nodes/survey.h"

namespace uf {

// Makes sure that the processes at some addresses are blank, and so fit to join the cluster. One
// that was drained from this cluster is made blank.
class Enlistment {
 public:
  Enlistment(Store& store, const Replicas& addresses, bool dry_run)
      : store_(store), survey_(store.network, addresses), dry_run_(dry_run) {}

  bool poll();  // True when they are. Throws if one is not.

 private:
  void check(const Survey::Finding& finding) const;
  void retire(Survey::Finding& finding);

  Store& store_;
  Survey survey_;
  bool dry_run_;
  bool checked_ = false;
};

}  // namespace uf

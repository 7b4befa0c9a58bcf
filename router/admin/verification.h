#pragma once

#include "router/admin/clean_check.h"
#include "router/admin/settling.h"
#include "router/store/snapshot_scan.h"

namespace uf {

// Settles the store, and then compares a snapshot of every node with the resident items, and its
// directory and set records with its items. Last, it checks the edges. The store goes on serving:
// items that are rewritten meanwhile are counted, but not compared.
class Verification {
 public:
  explicit Verification(Store& store) : store_(store), settling_(store) {}

  Progress poll();  // Throws if it cannot be done.

  const std::vector<std::string>& differences() const { return differences_; }
  uint64_t items_checked() const { return items_checked_; }

 private:
  struct Expected {
    uint64_t items = 0;
    uint64_t capacity = 0;
    uint64_t found = 0;
  };

  Progress compare_nodes();
  void pin();
  void check(NodeId node, const ItemRecord& stored);
  void check_loads();
  void report(std::string difference);

  Store& store_;
  PatientSettling settling_;
  bool settled_ = false;
  std::shared_ptr<const std::unordered_set<Birth>> rewritten_;
  std::optional<SnapshotScan> scan_;
  std::optional<MergedScan> set_scan_;
  std::optional<CleanCheck> clean_check_;
  bool are_nodes_compared_ = false;
  Jobs::Handle edge_check_;
  uint64_t round_ = 0;
  std::map<NodeId, Expected> nodes_;
  Birth first_later_birth_ = 0;
  uint64_t items_checked_ = 0;
  std::vector<std::string> differences_;
};

}  // namespace uf

#include "router/core/node_changes.h"

#include "libuf/base/log.h"
#include "router/catalog/rounds.h"
#include "router/core/index_transfer.h"
#include "router/core/settling.h"

namespace uf {
namespace {

const NodeConfig* node_at(const Config& config, const std::string& address) {
  for (const NodeConfig& node : config.nodes) {
    if (std::ranges::count(node.replicas, address) > 0) return &node;
  }
  return nullptr;
}

// Index buckets move first, then an emptied node leaves.
class NodeChanges {
 public:
  explicit NodeChanges(Store& store) : store_(store) {}

  Progress poll() {
    for (NodeConfig& node : store_.config.nodes) {
      if (!node.replaced.empty()) finish_replacing(node);
    }
    if (!store_.changing_nodes) return Progress::kWaiting;
    if (leaving_) return finish_leaving();
    if (const auto owners = store_.config.balanced_index_owners();
        owners != store_.config.index_owners) {
      return transfer_index(owners);
    }
    transfer_.reset();
    const auto draining = std::ranges::find(store_.config.nodes, true, &NodeConfig::draining);
    if (draining != store_.config.nodes.end()) return start_leaving(draining->id);
    store_.changing_nodes = false;
    return Progress::kBusy;
  }

 private:
  Progress transfer_index(const std::vector<NodeId>& owners) {
    if (store_.environment.now() < retry_at_) return Progress::kWaiting;
    if (!transfer_ || store_.index_handover->owners != owners) transfer_.emplace(store_, owners);
    try {
      const Progress progress = transfer_->poll();
      if (progress != Progress::kDone) return progress;
    } catch (const Error&) {  // A node failed, which its replica has logged.
      retry_at_ = store_.environment.now() + store_.tuning.sweep_delay;
    }
    transfer_.reset();
    return Progress::kBusy;
  }

  // Even an empty node may hold links that other nodes' items need, until the store has settled.
  Progress start_leaving(NodeId node) {
    store_.hurry();
    if (store_.catalog.loads.count(node) > 0 || backup_is_running()) return Progress::kWaiting;
    if (!settling_ || settling_for_ != node) settling_.emplace(store_);
    settling_for_ = node;
    if (!settling_->poll()) return Progress::kWaiting;
    settling_.reset();
    std::erase_if(store_.config.nodes, [&](const NodeConfig& one) { return one.id == node; });
    leaving_ = {node, store_.ledger.checkpoint()};
    return Progress::kBusy;
  }

  // Its snapshot may have items on the node. An abandoned one must not hold the drain up for long.
  bool backup_is_running() const {
    return std::ranges::any_of(store_.snapshots, [&](const auto& one) {
      return store_.environment.now() - one.second.last_used < store_.tuning.settle_patience;
    });
  }

  // Until the node's removal is committed, a restart would still need the journal for it.
  Progress finish_leaving() {
    const auto [node, position] = *leaving_;
    if (store_.ledger.committed() < position) return Progress::kWaiting;
    store_.cluster.remove(node);
    leaving_.reset();
    log::info("node {} is drained and has left the cluster", index(node));
    return Progress::kBusy;
  }

  void finish_replacing(NodeConfig& node) {
    const auto& replicas = store_.cluster.nodes().at(node.id).replicas;
    bool old_serves = false;
    bool others_serve = true;
    for (const auto& one : replicas) {
      if (one->address() == node.replaced) {
        old_serves = one->serves();
      } else {
        others_serve &= one->serves();
      }
    }
    // One that is down waits only for its successor, which is the last.
    if (!others_serve && (old_serves || !replicas.back()->serves())) return;
    log::info("{} is no longer part of node {}", node.replaced, index(node.id));
    std::erase(node.replicas, std::exchange(node.replaced, ""));
    store_.cluster.set_replicas(node.id, node.replicas);
    store_.ledger.checkpoint();
  }

  Store& store_;
  std::optional<IndexTransfer> transfer_;
  Time retry_at_{};
  std::optional<Settling> settling_;
  NodeId settling_for_{};
  std::optional<std::pair<NodeId, Position>> leaving_;
};

}  // namespace

void check_unused(const Config& config, const std::string& address) {
  if (const NodeConfig* node = node_at(config, address))
    fail("{} is node {} already", address, index(node->id));
}

NodeChange add_node(Store& store, const Replicas& replicas, bool dry_run) {
  for (const std::string& address : replicas) check_unused(store.config, address);
  // The cluster also has any node that is just leaving, whose id is not free yet.
  const auto& taken = store.cluster.nodes();
  if (taken.size() == kMaxNodes)
    fail(ErrorKind::kLimit, "a cluster has at most {} nodes", kMaxNodes);
  NodeId id = taken.rbegin()->first;
  while (taken.contains(id)) id = static_cast<NodeId>(index(id) + 1);
  Config changed = store.config;
  changed.nodes.push_back({id, replicas});
  std::ranges::sort(changed.nodes, {}, &NodeConfig::id);
  if (dry_run) return {id, try_round(store.catalog, changed)};

  store.ledger.seal();  // No checkpoint may name the node before the one with its base.
  store.config = std::move(changed);
  store.cluster.set_replicas(id, replicas);
  const uint64_t moves = start_round(store.catalog, store.config);
  store.ledger.checkpoint({{id, 0}});
  store.changing_nodes = true;
  return {id, moves};
}

NodeChange drain_node(Store& store, uint64_t id, bool dry_run) {
  Config changed = store.config;
  const auto drained = static_cast<NodeId>(id);
  NodeConfig* node = id < kMaxNodes ? changed.find(drained) : nullptr;
  if (node == nullptr) fail("there is no node {}; ufctl status lists the nodes", id);
  if (std::exchange(node->draining, true)) return {drained, store.catalog.loads.count(drained)};
  if (changed.active_nodes().empty())
    fail("node {} is the last one, so its items have nowhere to go", id);
  if (dry_run) return {drained, try_round(store.catalog, changed)};

  store.config = std::move(changed);
  const uint64_t moves = start_round(store.catalog, store.config);
  store.ledger.checkpoint();
  store.changing_nodes = true;
  return {drained, moves};
}

// A replica that does not serve goes at once. One that does stays until the new one is current.
void replace_replica(Store& store, const std::string& old_address, const std::string& new_address) {
  const NodeConfig* found = node_at(store.config, old_address);
  if (found == nullptr) fail("no node has the address {}; ufctl status lists them", old_address);
  check_unused(store.config, new_address);
  NodeConfig& node = *store.config.find(found->id);
  if (store.cluster.nodes().at(node.id).leading() == nullptr) {
    fail(ErrorKind::kUnavailable, "node {} has no serving replica to copy from", index(node.id));
  }
  const auto serves_there = [&](const auto& one) {
    return one->serves() && one->address() == old_address;
  };
  // Even one that is down stays for now: its peer may have failed too, and it may yet come back.
  if (node.replaced.empty()) {
    node.replaced = old_address;
  } else if (std::ranges::any_of(store.cluster.nodes().at(node.id).replicas, serves_there)) {
    fail("node {} is still replacing {}; wait for that", index(node.id), node.replaced);
  } else {
    std::erase(node.replicas, old_address);
    if (node.replaced == old_address) node.replaced.clear();
  }
  node.replicas.push_back(new_address);
  store.cluster.set_replicas(node.id, node.replicas);
  store.ledger.checkpoint();
}

void follow_node_changes(Store& store) {
  store.changing_nodes = true;  // Until the first poll finds nothing to do.
  store.start([changes = std::make_shared<NodeChanges>(store)] { return changes->poll(); });
}

}  // namespace uf

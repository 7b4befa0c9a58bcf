#include "router/core/store.h"

namespace uf {

Store::Store(NodeNetwork& network, Journal& journal, Config stored, const Counters& counters,
             const Claim& claim, Position floor)
    : network(network),
      environment(network.environment),
      tuning(network.tuning),
      config(std::move(stored)),
      catalog(config, counters, tuning.largest_eager_merge, environment.random()),
      editor(catalog, config.settings),
      feed(counters.next_event),
      cluster(network, claim, floor),
      ledger({environment, tuning, journal, config, catalog, feed, cluster,
              [this](Position latest) { return mover.swept(latest); }}),
      mover(environment, tuning, config, catalog, ledger) {
  for (const NodeConfig& node : config.nodes) cluster.set_replicas(node.id, node.replicas);
}

void Store::start(Task task) {
  tasks_.push_back(std::move(task));
  environment.wake();
}

bool Store::poll() {
  for (const auto& [id, node] : cluster.nodes())
    catalog.nodes_down[index(id)] = node.leading() == nullptr;
  hurry_ = false;
  bool busy = false;
  for (auto task = tasks_.begin(); task != tasks_.end();) {
    const Progress progress = (*task)();
    busy |= progress != Progress::kWaiting;
    task = progress == Progress::kDone ? tasks_.erase(task) : std::next(task);
  }
  std::erase_if(snapshots, [&](const auto& one) {
    return environment.now() - one.second.last_used > tuning.snapshot_lifetime;
  });
  busy |= step_mover();
  // While there is more to move, syncing early would only make the nodes rewrite pages more often.
  cluster.broadcast().hurry = hurry_ && !busy && !mover_rests();
  ledger.poll();
  cluster.poll();
  return busy;
}

// While clients get quick replies, the mover rests between its steps, and so do the journal and the
// nodes. That leaves the processors to those clients.
bool Store::step_mover() {
  const Time started = environment.now();
  if (started >= mover_rests_until_) {
    mover_rests_until_ = {};
    const bool has_more = mover.step(hurry_);
    if (!has_more || last_quick_reply_ + tuning.quick_reply_memory < started) return has_more;
    const Time now = environment.now();
    mover_rests_until_ = now + std::clamp(tuning.rest_per_work * (now - started),
                                          tuning.shortest_rest, tuning.longest_rest);
  }
  environment.wake_at(mover_rests_until_);
  return false;
}

std::unique_ptr<Pin> Store::pin(const std::vector<NodeId>& nodes,
                                std::function<void(const std::string&)> done) {
  auto pin = cluster.make_pin();
  auto left = std::make_shared<size_t>(nodes.size());
  const auto on_answer = [left, done = std::move(done)](Answer& answer) {
    if (*left == 0) return;
    *left = answer.error.empty() ? *left - 1 : 0;
    if (*left == 0) done(answer.error);
  };
  for (const NodeId node : nodes) ledger.read(node, {.pin = pin->id()}, 0, on_answer);
  return pin;
}

std::vector<NodeId> Store::node_ids() const {
  std::vector<NodeId> ids;
  for (const NodeConfig& node : config.nodes) ids.push_back(node.id);
  return ids;
}

}  // namespace uf

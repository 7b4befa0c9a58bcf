#include "router/recovery/recovery.h"

#include "libuf/base/log.h"
#include "router/admin/node_changes.h"
#include "router/recovery/flag_changes.h"
#include "router/recovery/rebuild.h"

namespace uf {

Recovery::Recovery(const RouterOptions& options, NodeNetwork& network, Journal& journal,
                   JournalContents contents, bool cleans_all)
    : options_(options),
      network_(network),
      journal_(journal),
      contents_(std::move(contents)),
      cleans_all_(cleans_all) {}

Progress Recovery::poll() {
  if (!store_) {
    if (contents_.records.empty()) return probe_nodes();
    if (founding_ && !*founded_) return Progress::kWaiting;
    resume();
  }
  store_->cluster.poll();
  if (const std::string refusal = store_->cluster.refusal(); !refusal.empty()) {
    if (store_->cluster.state().superseded.empty()) fail("{}", refusal);
  }
  const Progress progress = load();
  if (progress == Progress::kDone) finish();
  return progress;
}

Progress Recovery::load() {
  if (repair_) {
    if (const Progress progress = repair_->poll(); progress != Progress::kDone) return progress;
    repair_.reset();
  }
  if (!writer_ && (cleans_all_ || store_->entry.counters().directory != DirectoryState::kWhole))
    writer_.emplace(*store_);
  if (writer_) {
    const Progress progress = writer_->poll();
    store_->commits.poll();
    if (progress != Progress::kDone) return progress;
  }
  if (!loader_) loader_.emplace(*store_);
  return loader_->poll();
}

std::string Recovery::activity() const {
  if (!store_) return probe_problem_.empty() ? "looking for the nodes" : probe_problem_;
  const std::string outage = store_->cluster.outage({});
  if (!outage.empty()) return outage;
  if (repair_) return "comparing the nodes";
  if (writer_ && !loader_)
    return fmt::format("writing the directory, {} keys so far", writer_->keys_written());
  return fmt::format("loading the keys, {} so far", store_->catalog.resident_count());
}

Progress Recovery::probe_nodes() {
  if (options_.nodes.empty()) fail("the store is new, so it needs --nodes");
  if (!probe_) {
    if (network_.environment.now() < next_probe_) return Progress::kWaiting;
    std::vector<std::string> addresses;
    for (const Replicas& replicas : options_.nodes)
      addresses.insert(addresses.end(), replicas.begin(), replicas.end());
    probe_.emplace(network_, addresses);
  }
  if (!probe_->poll()) return Progress::kWaiting;
  try {
    probe_->check_all_answered();
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kUnavailable) throw;
    if (std::exchange(probe_problem_, error.message()) != error.message())
      log::warning("{}; waiting", error.message());
    probe_.reset();
    next_probe_ = network_.environment.now() + network_.tuning.reconnect_delay;
    return Progress::kWaiting;
  }
  options_.rebuild ? start_rebuild() : found_cluster();
  probe_.reset();
  return Progress::kBusy;
}

// The first entry is committed before any node is claimed, so a crash leaves no orphaned node.
void Recovery::found_cluster() {
  for (const NodeProbe::Result& result : probe_->results()) {
    if (result.response.state.cluster == 0) continue;
    fail(
        "this router's journal is empty, but the node at {} already belongs to a cluster; {}, "
        "or if the journal is lost, recover from the nodes with --rebuild",
        result.address(),
        journal_.is_replicated()
            ? "check --etcd-prefix, or to switch a store to etcd give its --data"
            : "check --data and --etcd");
  }
  Config config{.cluster = network_.environment.random()};
  for (const Replicas& replicas : options_.nodes)
    config.nodes.push_back({static_cast<NodeId>(config.nodes.size()), replicas});
  config.index_owners = config.balanced_index_owners();
  apply_flags(options_, journal_.is_replicated(), config);
  contents_.records.push_back(
      {1, encode(Entry{{.next_serial = network_.tuning.first_serial}, encode(config)})});
  founding_ = true;
  journal_.append(contents_.records, [founded = founded_, &environment = network_.environment] {
    *founded = true;
    environment.wake();
  });
}

void Recovery::start_rebuild() {
  RebuildPlan plan = plan_rebuild(options_.nodes, probe_->results());
  if (contents_.epoch <= plan.epoch_floor) throw NeedsEpochAbove{plan.epoch_floor};
  log::warning("{}", plan.caveat);
  apply_flags(options_, journal_.is_replicated(), plan.config);
  make_store(std::move(plan.config), plan.counters, plan.latest, plan.latest);
  repair_.emplace(*store_, std::move(plan.positions));
}

void Recovery::resume() {
  if (options_.rebuild) log::warning("the journal is not empty, so --rebuild has nothing to do");
  std::optional<Entry> last;
  std::string config_bytes;
  Position first = 0;
  Position next = 0;
  for (const JournalRecord& record : contents_.records) {
    if (record.entry.empty()) continue;
    if (next != 0 && record.position != next)
      fail("the journal is damaged: entry {} is missing", next);
    if (first == 0) first = record.position;
    next = record.position + 1;
    last = decode_entry(record.entry);
    if (!last->config.empty()) config_bytes = last->config;
  }
  if (!last || config_bytes.empty()) fail("the journal is damaged: it has no checkpoint");
  Config config = decode_config(config_bytes);
  apply_flags(options_, journal_.is_replicated(), config);
  make_store(std::move(config), last->counters, first - 1, next - 1);
  for (JournalRecord& record : contents_.records) store_->commits.replay(std::move(record));
  contents_.records = {};
}

void Recovery::make_store(Config config, const Counters& counters, Position trimmed,
                          Position latest) {
  const Claim claim{
      .cluster = config.cluster, .epoch = contents_.epoch, .router = network_.environment.random()};
  store_ = std::make_unique<Store>(network_, journal_, std::move(config), counters, claim, trimmed,
                                   latest);
}

void Recovery::finish() {
  loader_.reset();
  store_->is_loaded = true;
  store_->upkeep.follow_settings();
  store_->commits.checkpoint();
  store_->commits.note_client_write();  // No reply may build on a rebuild before it is committed.
  follow_node_changes(*store_);
}

}  // namespace uf

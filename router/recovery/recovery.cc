#include "router/recovery/recovery.h"

#include "libuf/base/log.h"
#include "router/catalog/rounds.h"
#include "router/core/node_changes.h"
#include "router/recovery/flag_changes.h"
#include "router/recovery/rebuild.h"

namespace uf {

Recovery::Recovery(const RouterOptions& options, NodeNetwork& network, Journal& journal,
                   JournalContents contents)
    : options_(options), network_(network), journal_(journal), contents_(std::move(contents)) {}

Progress Recovery::poll() {
  if (!store_) {
    if (contents_.records.empty()) return survey_nodes();
    if (founding_ && !*founded_) return Progress::kWaiting;
    resume();
  }
  store_->cluster.poll();
  if (const std::string refusal = store_->cluster.refusal(); !refusal.empty()) {
    if (store_->cluster.broadcast().superseded.empty()) fail("{}", refusal);
  }
  const Progress progress = loader_->poll();
  if (progress == Progress::kDone) finish();
  return progress;
}

std::string Recovery::activity() const {
  if (!store_) return survey_problem_.empty() ? "looking for the nodes" : survey_problem_;
  const std::string outage = store_->cluster.outage({});
  return outage.empty() ? fmt::format("loading the keys, {} so far", store_->catalog.keys.size())
                        : outage;
}

Progress Recovery::survey_nodes() {
  if (options_.nodes.empty()) fail("the store is new, so it needs --nodes");
  if (!survey_) {
    if (network_.environment.now() < next_survey_) return Progress::kWaiting;
    std::vector<std::string> addresses;
    for (const Replicas& replicas : options_.nodes)
      addresses.insert(addresses.end(), replicas.begin(), replicas.end());
    survey_.emplace(network_, addresses);
  }
  if (!survey_->poll()) return Progress::kWaiting;
  try {
    survey_->check_all_answered();
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kUnavailable) throw;
    if (std::exchange(survey_problem_, error.message()) != error.message())
      log::warning("{}; waiting", error.message());
    survey_.reset();
    next_survey_ = network_.environment.now() + network_.tuning.reconnect_delay;
    return Progress::kWaiting;
  }
  options_.rebuild ? start_rebuild() : found_cluster();
  survey_.reset();
  return Progress::kBusy;
}

// The first entry is committed before any node is claimed, so a crash leaves no orphaned node.
void Recovery::found_cluster() {
  for (const Survey::Finding& finding : survey_->findings()) {
    if (finding.response.state.cluster == 0) continue;
    fail(
        "this router's journal is empty, but the node at {} already belongs to a cluster; {}, "
        "or if the journal is lost, recover from the nodes with --rebuild",
        finding.address(),
        journal_.is_shared() ? "check --etcd-prefix, or to switch a store to etcd give its --data"
                             : "check --data and --etcd");
  }
  Config config{.cluster = network_.environment.random()};
  for (const Replicas& replicas : options_.nodes)
    config.nodes.push_back({static_cast<NodeId>(config.nodes.size()), replicas});
  config.index_owners = config.balanced_index_owners();
  apply_flags(options_, journal_.is_shared(), config);
  contents_.records.push_back({1, encode(Entry{.config = encode(config)})});
  founding_ = true;
  journal_.append(contents_.records, [founded = founded_, &environment = network_.environment] {
    *founded = true;
    environment.wake();
  });
}

void Recovery::start_rebuild() {
  RebuildPlan plan = plan_rebuild(options_.nodes, survey_->findings());
  if (contents_.epoch <= plan.epoch_floor) throw NeedsEpochAbove{plan.epoch_floor};
  log::warning("{}", plan.caveat);
  apply_flags(options_, journal_.is_shared(), plan.config);
  rebuilt_from_ = plan.positions;
  make_store(std::move(plan.config), plan.counters, plan.latest);
  store_->catalog.draft.position = plan.latest + 1;
  for (const auto& [node, position] : rebuilt_from_) store_->cluster.accept({node, position});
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
  apply_flags(options_, journal_.is_shared(), config);
  make_store(std::move(config), last->counters, first - 1);
  store_->catalog.draft.position = next;
  for (JournalRecord& record : contents_.records) store_->ledger.replay(std::move(record));
  contents_.records = {};
}

void Recovery::make_store(Config config, const Counters& counters, Position floor) {
  const Claim claim{
      .cluster = config.cluster, .epoch = contents_.epoch, .router = network_.environment.random()};
  store_ = std::make_unique<Store>(network_, journal_, std::move(config), counters, claim, floor);
  loader_.emplace(*store_, rebuilt_from_);
}

void Recovery::finish() {
  loader_.reset();
  resume_round(store_->catalog, store_->config);
  std::vector<Base> bases;
  for (const auto& [node, position] : rebuilt_from_) bases.push_back({node, position});
  store_->ledger.checkpoint(std::move(bases));
  store_->ledger.note_client_write();  // No reply may build on a rebuild before it is committed.
  follow_node_changes(*store_);
}

}  // namespace uf

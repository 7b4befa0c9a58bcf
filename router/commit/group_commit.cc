#include "router/commit/group_commit.h"

namespace uf {
namespace {

constexpr size_t kEntryOverheadBytes = 256;  // In the router's memory.

std::vector<Tag> spread_tags(const Catalog& catalog, const Placement& placement) {
  constexpr size_t kMaxSpreadTags = 64;
  std::vector<Tag> tags;
  for (const SetId set : placement.spread_sets()) {
    if (tags.size() == kMaxSpreadTags) break;
    tags.push_back(catalog.forest().tag(set));
  }
  return tags;
}

}  // namespace

void GroupCommit::replay(JournalRecord record) {
  if (!record.events.empty()) with_.feed.add(record.position, std::move(record.events));
  if (record.entry.empty()) return;
  track(record.position, decode_entry(record.entry), record.entry.size(), /*retagged=*/0);
  last_to_settle_ = record.position;
  commit(record.position, latest_config_, latest_counters_);
  bytes_.committed = bytes_.logged;
}

Position GroupCommit::seal() {
  if (with_.entry.empty() || keeps_entry_open_) return progress().logged;
  return close(bytes_.logged - bytes_.at_checkpoint >=
                   with_.tuning.checkpoint_bytes + 8 * latest_config_->size(),
               {});
}

Position GroupCommit::checkpoint(std::vector<NodeStart> starts) {
  if (starts.empty()) seal();  // With starts, the open entry may hold effects that build on them.
  return close(true, std::move(starts));
}

Position GroupCommit::checkpoint_if_changed() {
  const Position latest = seal();
  return latest == last_idle_checkpoint_ ? latest : checkpoint();
}

void GroupCommit::keep_entry_open(bool keeps) {
  keeps_entry_open_ = false;
  seal();
  keeps_entry_open_ = keeps;
}

Position GroupCommit::close(bool is_checkpoint, std::vector<NodeStart> starts) {
  const Position position = with_.entry.position();
  const Position retagged = with_.retagged(position);
  if (is_checkpoint && with_.entry.empty() && retagged == position)
    last_idle_checkpoint_ = position;

  if (with_.entry.needs_settling()) last_to_settle_ = position;
  // A checkpoint gives every node a share, for the capacity in it.
  std::vector<Share> empty_shares;
  for (const NodeConfig& node : with_.config.nodes) {
    if (is_checkpoint && !with_.entry.has_share(node.id)) empty_shares.push_back({node.id});
  }
  auto [entry, events] =
      with_.entry.close(with_.placement.progress(), spread_tags(with_.catalog, with_.placement));
  entry.shares.insert(entry.shares.begin(), empty_shares.begin(), empty_shares.end());
  for (Share& share : entry.shares) share.capacity = with_.loads.enforce(share.node);
  if (is_checkpoint) entry.config = encode(with_.config);
  entry.starts = std::move(starts);

  JournalRecord& record = closed_.emplace_back(JournalRecord{position, "", std::move(events)});
  if (!record.events.empty()) with_.feed.add(position, record.events);
  record.entry = encode(entry);
  track(position, std::move(entry), record.entry.size(), retagged);
  last_closed_ = with_.environment.now();
  with_.environment.wake();
  return position;
}

void GroupCommit::track(Position position, Entry entry, size_t bytes, Position retagged) {
  bytes_.logged += bytes + kEntryOverheadBytes;
  backlog_.push_back({position, bytes_.logged, retagged, !entry.config.empty()});
  const bool has_new_config = !entry.config.empty() && entry.config != *latest_config_;
  if (has_new_config) last_to_settle_ = position;
  if (!entry.config.empty()) bytes_.at_checkpoint = bytes_.logged;
  if (has_new_config) latest_config_ = std::make_shared<std::string>(std::move(entry.config));
  latest_counters_ = encode(entry.counters);
  with_.cluster.add(position, std::move(entry));
}

void GroupCommit::read(NodeId node, Step step, size_t expected_bytes, NodeQueue::ReadDone done) {
  if (with_.entry.has_share(node)) seal();
  with_.cluster.read(node, std::move(step), expected_bytes, std::move(done));
}

void GroupCommit::note_client_write() {
  append_of_client_writes_ = appends_started_ + 1;
  if (with_.entry.bytes() >= with_.tuning.entry_bytes) seal();
}

uint64_t GroupCommit::barrier(bool with_moves) {
  uint64_t append = append_of_client_writes_;
  if (with_moves) append = std::max(append, appends_started_);
  if (with_.journal.is_replicated() || (with_moves && !(closed_.empty() && with_.entry.empty()))) {
    append = appends_started_ + 1;
  }
  if (append > appends_started_) {
    reply_waits_ = true;
    gatherer_.note_request_for_next_append();
    with_.environment.wake();
  } else if (append > appends_done_) {
    gatherer_.note_request_for_running_append();
  }
  return append;
}

bool GroupCommit::congested() const {
  return bytes_.logged - bytes_.committed + with_.entry.bytes() > with_.tuning.uncommitted_bytes ||
         bytes_.logged - bytes_.durable_on_nodes_up > with_.tuning.unsynced_bytes;
}

void GroupCommit::poll() {
  const Time now = with_.environment.now();
  const Position latest = progress().logged;
  if (latest != last_idle_checkpoint_ && now - last_closed_ >= with_.tuning.checkpoint_delay &&
      with_.entry.empty() && !keeps_entry_open_ && with_.retagged(latest) == latest && !full()) {
    checkpoint();
  }
  if (appends_done_ == appends_started_ && append_is_due(now)) {
    seal();
    if (reply_waits_ || !closed_.empty()) start_append(now);
  }
  trim(now);
}

bool GroupCommit::append_is_due(Time now) {
  if (!closed_.empty() || with_.entry.bytes() >= with_.tuning.entry_bytes) return true;
  // What only the mover has written can wait for more, since no reply waits for it.
  if (!reply_waits_) return now - last_closed_ >= with_.tuning.move_commit_delay;
  if (!gatherer_.is_gathering(now)) return true;
  with_.environment.wake_at(gatherer_.deadline());
  return false;
}

void GroupCommit::start_append(Time now) {
  reply_waits_ = false;
  ++appends_started_;
  gatherer_.append_started(now);
  const bool has_entries = !closed_.empty();
  with_.journal.append(std::exchange(closed_, {}),
                       [this, has_entries, position = progress().logged, bytes = bytes_.logged,
                        config = latest_config_, counters = latest_counters_] {
                         ++appends_done_;
                         gatherer_.append_ended(with_.environment.now());
                         bytes_.committed = bytes;
                         if (has_entries) commit(position, config, counters);
                         with_.environment.wake();
                       });
}

void GroupCommit::commit(Position position, const EncodedConfig& config,
                         const std::string& counters) {
  ClusterState& cluster = with_.cluster.state();
  cluster.progress.committed = position;
  cluster.counters = counters;
  cluster.config = config;
  with_.feed.commit(position);
}

void GroupCommit::trim(Time now) {
  ClusterState& cluster = with_.cluster.state();
  // A replica is given up on well before writes would be refused for its sake, but never because
  // the backlog is kept for another node: its peer would be left as the only copy.
  const auto recent = std::ranges::partition_point(backlog_, [&](const Logged& entry) {
    return bytes_.logged - entry.bytes_logged > with_.tuning.backlog_bytes / 2;
  });
  const Position durable = with_.cluster.drop_durable_shares(
      recent == backlog_.begin() ? 0 : std::prev(recent)->position);
  for (; !backlog_.empty() && backlog_.front().position <= durable; backlog_.pop_front()) {
    const Logged& entry = backlog_.front();
    bytes_.durable_everywhere = entry.bytes_logged;
    cluster.progress.durable_everywhere = entry.position;
    cluster.progress.retagged = entry.retagged;
    if (entry.is_checkpoint) trimmable_below_ = entry.position;
  }
  const auto unsynced = std::ranges::upper_bound(backlog_, with_.cluster.durable_on_nodes_up(), {},
                                                 &Logged::position);
  bytes_.durable_on_nodes_up =
      unsynced == backlog_.begin() ? bytes_.durable_everywhere : std::prev(unsynced)->bytes_logged;
  trim_journal(now, cluster.hurry ||
                        bytes_.durable_everywhere - bytes_.at_trim >= with_.tuning.prompt_bytes);
}

void GroupCommit::scrub_journal(Position entries_below, std::function<void(JournalScrub)> done) {
  trim_journal(with_.environment.now(), /*at_once=*/true);
  with_.journal.scrub(entries_below, trimmed_below_.second, std::move(done));
}

void GroupCommit::trim_journal(Time now, bool at_once) {
  const std::pair below(trimmable_below_, with_.feed.keep_only(with_.config.settings.feed_mib *
                                                               with_.tuning.feed_bytes_per_mib));
  if (below != trimmed_below_ && (at_once || now - last_trim_ >= with_.tuning.trim_interval)) {
    with_.journal.trim(below.first, below.second);
    trimmed_below_ = below;
    last_trim_ = now;
    bytes_.at_trim = bytes_.durable_everywhere;
  }
}

}  // namespace uf

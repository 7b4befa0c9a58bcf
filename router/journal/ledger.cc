#include "router/journal/ledger.h"

namespace uf {
namespace {

constexpr size_t kEntryOverheadBytes = 256;  // In the router's memory.

}  // namespace

void Ledger::replay(JournalRecord record) {
  if (!record.events.empty()) parts_.feed.add(record.position, std::move(record.events));
  if (record.entry.empty()) return;
  track(record.position, decode_entry(record.entry), record.entry.size(), /*swept=*/0);
  commit(record.position, latest_config_, latest_counters_);
  bytes_committed_ = bytes_logged_;
}

Position Ledger::seal() {
  if (parts_.catalog.draft.empty()) return parts_.catalog.draft.position - 1;
  return close(bytes_logged_ - bytes_at_checkpoint_ >=
                   parts_.tuning.checkpoint_bytes + 8 * latest_config_->size(),
               {});
}

Position Ledger::checkpoint(std::vector<Base> bases) {
  if (bases.empty()) seal();  // With bases, the draft may hold effects that build on them.
  return close(true, std::move(bases));
}

Position Ledger::checkpoint_if_changed() {
  const Position latest = seal();
  return latest == last_clean_checkpoint_ ? latest : checkpoint();
}

Position Ledger::close(bool is_checkpoint, std::vector<Base> bases) {
  Catalog& catalog = parts_.catalog;
  const Position position = catalog.draft.position++;
  const Position swept = parts_.swept(position);
  if (is_checkpoint && catalog.draft.empty() && swept == position)
    last_clean_checkpoint_ = position;

  JournalRecord& record = closed_.emplace_back(JournalRecord{position});
  if (const auto [events, count] = catalog.draft.take_events(); count > 0) {
    record.events = ChangeFeed::encode_chunk(catalog.counters.next_event, count, events);
    catalog.counters.next_event += count;
    parts_.feed.add(position, record.events);
  }
  catalog.update_counters();
  Entry entry{catalog.counters, is_checkpoint ? encode(parts_.config) : "", std::move(bases)};
  if (is_checkpoint) {
    for (const NodeConfig& node : parts_.config.nodes) {
      if (!catalog.draft.has_share(node.id)) entry.shares.push_back({node.id});
    }
  }
  std::ranges::move(catalog.draft.take_shares(), std::back_inserter(entry.shares));
  for (Share& share : entry.shares) share.capacity = catalog.loads.enforce(share.node);
  record.entry = encode(entry);
  track(position, std::move(entry), record.entry.size(), swept);
  last_closed_ = parts_.environment.now();
  parts_.environment.wake();
  return position;
}

void Ledger::track(Position position, Entry entry, size_t bytes, Position swept) {
  bytes_logged_ += bytes + kEntryOverheadBytes;
  backlog_.push_back({position, bytes_logged_, swept, !entry.config.empty()});
  const bool has_new_config = !entry.config.empty() && entry.config != *latest_config_;
  const auto has_effects = [](const Share& share) { return !share.effects.empty(); };
  if (has_new_config || std::ranges::any_of(entry.shares, has_effects))
    last_with_effects_ = position;
  if (!entry.config.empty()) bytes_at_checkpoint_ = bytes_logged_;
  if (has_new_config) latest_config_ = std::make_shared<std::string>(std::move(entry.config));
  latest_counters_ = encode(entry.counters);
  parts_.cluster.add(position, std::move(entry));
}

void Ledger::read(NodeId node, Step step, size_t expected_bytes, NodeQueue::ReadDone done) {
  if (parts_.catalog.draft.has_share(node)) seal();
  parts_.cluster.read(node, std::move(step), expected_bytes, std::move(done));
}

void Ledger::note_client_write() {
  round_of_client_writes_ = rounds_started_ + 1;
  wants_round_ = true;
  if (parts_.catalog.draft.bytes() >= parts_.tuning.entry_bytes) seal();
  parts_.environment.wake();
}

uint64_t Ledger::barrier(bool with_moves) {
  uint64_t round = round_of_client_writes_;
  if (with_moves) round = std::max(round, rounds_started_);
  if (parts_.journal.is_shared() ||
      (with_moves && !(closed_.empty() && parts_.catalog.draft.empty()))) {
    round = rounds_started_ + 1;
  }
  if (round > rounds_started_) {
    wants_round_ = true;
    gatherer_.note_request_for_next_round();
    parts_.environment.wake();
  } else if (round > rounds_done_) {
    gatherer_.note_request_for_running_round();
  }
  return round;
}

bool Ledger::congested() const {
  return bytes_logged_ - bytes_committed_ + parts_.catalog.draft.bytes() >
             parts_.tuning.uncommitted_bytes ||
         bytes_logged_ - bytes_fed_ > parts_.tuning.unfed_bytes;
}

void Ledger::poll() {
  const Time now = parts_.environment.now();
  const Position latest = parts_.catalog.draft.position - 1;
  if (latest != last_clean_checkpoint_ && now - last_closed_ >= parts_.tuning.checkpoint_delay &&
      parts_.catalog.draft.empty() && parts_.swept(latest) == latest && !full()) {
    checkpoint();
  }
  if (rounds_done_ == rounds_started_ && round_is_due(now)) {
    seal();
    if (wants_round_ || !closed_.empty()) start_round(now);
  }
  trim(now);
}

bool Ledger::round_is_due(Time now) {
  if (!closed_.empty() || parts_.catalog.draft.bytes() >= parts_.tuning.entry_bytes) return true;
  // What only the mover has written can wait for more, since no reply waits for it.
  if (!wants_round_) return now - last_closed_ >= parts_.tuning.move_commit_delay;
  if (!gatherer_.is_gathering(now)) return true;
  parts_.environment.wake_at(gatherer_.deadline());
  return false;
}

void Ledger::start_round(Time now) {
  wants_round_ = false;
  ++rounds_started_;
  gatherer_.round_started(now);
  const bool has_entries = !closed_.empty();
  parts_.journal.append(
      std::exchange(closed_, {}),
      [this, has_entries, position = parts_.catalog.draft.position - 1, bytes = bytes_logged_,
       config = latest_config_, counters = latest_counters_] {
        ++rounds_done_;
        gatherer_.round_ended(parts_.environment.now());
        bytes_committed_ = bytes;
        if (has_entries) commit(position, config, counters);
        parts_.environment.wake();
      });
}

void Ledger::commit(Position position, const SharedConfig& config, const std::string& counters) {
  Broadcast& broadcast = parts_.cluster.broadcast();
  broadcast.committed = position;
  broadcast.counters = counters;
  if (std::exchange(committed_config_, config) != config) {
    broadcast.config = *config;
    ++broadcast.config_version;
  }
  parts_.feed.commit(position);
}

void Ledger::trim(Time now) {
  Broadcast& broadcast = parts_.cluster.broadcast();
  // A replica is given up on well before writes would be refused for its sake, but never because
  // the backlog is kept for another node: its peer would be left as the only copy.
  const auto recent = std::ranges::partition_point(backlog_, [&](const Logged& entry) {
    return bytes_logged_ - entry.bytes_logged > parts_.tuning.backlog_bytes / 2;
  });
  durable_ = parts_.cluster.drop_durable_shares(
      recent == backlog_.begin() ? 0 : std::prev(recent)->position);
  for (; !backlog_.empty() && backlog_.front().position <= durable_; backlog_.pop_front()) {
    const Logged& entry = backlog_.front();
    bytes_dropped_ = entry.bytes_logged;
    broadcast.safe = entry.position;
    broadcast.swept = entry.swept;
    if (entry.is_checkpoint) trimmable_below_ = entry.position;
  }
  const auto unfed = std::ranges::upper_bound(backlog_, parts_.cluster.durable_on_nodes_up(), {},
                                              &Logged::position);
  bytes_fed_ = unfed == backlog_.begin() ? bytes_dropped_ : std::prev(unfed)->bytes_logged;

  const std::pair below(trimmable_below_, parts_.feed.keep_only(parts_.config.settings.feed_mib *
                                                                parts_.tuning.feed_bytes_per_mib));
  if (below != trimmed_below_ &&
      (broadcast.hurry || now - last_trim_ >= parts_.tuning.trim_interval)) {
    parts_.journal.trim(below.first, below.second);
    trimmed_below_ = below;
    last_trim_ = now;
  }
}

}  // namespace uf

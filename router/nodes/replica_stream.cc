// What a replica does while it serves: shares, reads and scans.

#include <algorithm>
#include <utility>

#include "router/nodes/replica.h"

namespace uf {

uint64_t Replica::due_scrub() const {
  const std::shared_ptr<ScrubDemand> demand = cluster_->scrub.lock();
  return demand && cleared_ >= demand->after && reported_.scrubbed != demand->id ? demand->id : 0;
}

// Shares can wait, since the journal has them, and the longer they do the fewer pages the node
// rewrites. Reads cannot.
bool Replica::send_is_due(Time now) const {
  const ClusterState& all = *cluster_;
  const Tuning& tuning = network_.tuning;
  const size_t next = next_read_ - std::min(next_read_, queue_.first_read);
  if (next < queue_.reads.size() && queue_.reads[next].after <= all.progress.committed) return true;
  if (reported_.durable < all.progress.committed &&
      (all.hurry || now - last_sync_ >= tuning.sync_interval))
    return true;
  if (reported_.applied < all.progress.committed &&
      queue_.bytes_added - bytes_sent_ >= tuning.eager_bytes)
    return true;
  if (due_scrub() != 0 && now - last_request_ >= tuning.reconnect_delay) return true;
  return (all.hurry && cleared_ < all.progress.durable_everywhere) ||
         now - last_request_ >= tuning.heartbeat_interval;
}

// Adds shares and reads in their order, as far as they are committed and fit, and sets `through`.
// Returns the reads' numbers.
std::vector<uint64_t> Replica::gather_steps(NodeRequest& request) {
  const size_t limit = network_.tuning.request_bytes;
  auto share = std::ranges::upper_bound(queue_.shares, reported_.applied, {}, &Step::position);
  size_t share_bytes = 0;
  const auto add_shares_through = [&](Position position) {
    for (; share != queue_.shares.end() && share->position <= position; ++share) {
      if (share_bytes >= limit) return false;
      share_bytes += share->bytes + sizeof(Step);
      request.steps.push_back(*share);
      request.through = share->position;
    }
    return true;
  };

  std::vector<uint64_t> numbers;
  size_t answer_bytes = 0;
  next_read_ = std::max(next_read_, queue_.first_read);
  for (; next_read_ < queue_.first_read + queue_.reads.size(); ++next_read_) {
    const NodeQueue::Read& read = queue_.reads[next_read_ - queue_.first_read];
    if (!read.answerable_at(reported_.applied) || read.damage.at(address())) continue;
    if (read.after > cluster_->progress.committed) break;
    if (answer_bytes >= limit || !add_shares_through(read.after)) return numbers;
    answer_bytes += read.expected_bytes + sizeof(Step);
    request.steps.push_back(read.step);
    numbers.push_back(next_read_);
  }
  if (add_shares_through(cluster_->progress.committed)) {
    request.through = std::max(request.through, cluster_->progress.committed);
    bytes_sent_ = queue_.bytes_added;
  }
  return numbers;
}

void Replica::send(Time now) {
  const ClusterState& all = *cluster_;
  NodeRequest request{
      .kind = NodeRequest::Kind::kApply, .after = reported_.applied, .through = reported_.applied};
  std::vector<uint64_t> reads = gather_steps(request);
  for (const Step& step : request.steps) unsynced_bytes_ += step.effects.size();
  request.sync = all.hurry || now - last_sync_ >= network_.tuning.sync_interval ||
                 unsynced_bytes_ >= network_.tuning.prompt_bytes;
  request.pins.assign(all.pins.begin(), all.pins.end());
  request.counters = all.counters;
  request.scrub = due_scrub();
  if (std::exchange(sent_config_, all.config) != all.config) request.config = *all.config;
  const Position cleared = request.through >= all.progress.durable_everywhere
                               ? all.progress.durable_everywhere
                               : cleared_;
  if (cleared == all.progress.durable_everywhere) {
    request.departures_through = all.progress.durable_everywhere;
    request.links_through = all.progress.retagged;
  }
  std::erase_if(pins_, [&](uint64_t pin) { return !all.pins.contains(pin); });
  last_request_ = now;
  if (request.sync) {
    last_sync_ = now;
    unsynced_bytes_ = 0;
  }

  call(std::move(request), [this, cleared, reads = std::move(reads)](NodeResponse& response) {
    if (response.answers.size() != reads.size())
      return stop_serving(State::kDown, "it skipped a read");
    reported_ = response.state;
    cleared_ = cleared;
    for (size_t i = 0; i < reads.size(); ++i) {
      if (reads[i] < queue_.first_read) continue;
      NodeQueue::Read& read = queue_.reads[reads[i] - queue_.first_read];
      Answer& answer = response.answers[i];
      const Values& values = answer.undamaged ? *answer.undamaged : answer.values;
      if ((answer.error.empty() || answer.undamaged) && values.size() != read.step.answer_count()) {
        return stop_serving(State::kDown, "it skipped a value");
      }
      if (answer.undamaged) {
        read.damage.add(queue_.node, address(), Error::parse(answer.error).message());
        read.undamaged = std::move(answer.undamaged);
        continue;
      }
      if (read.step.pin != 0) pins_.insert(read.step.pin);
      if (read.done) std::exchange(read.done, nullptr)(answer);
    }
  });
}

void Replica::start_scan() {
  const auto scan = std::ranges::find_if(queue_.scans, [&](const NodeQueue::Scan& one) {
    if (one.damage.at(address())) return false;
    return one.request.pin == 0 ? reported_.applied >= cluster_->progress.committed
                                : has_pin(one.request.pin);
  });
  if (scan == queue_.scans.end()) return;
  scan_ = std::move(*scan);
  queue_.scans.erase(scan);
  call({.kind = NodeRequest::Kind::kScan,
        .pin = scan_->request.pin,
        .contents = scan_->request.contents,
        .range = scan_->request.range,
        .cursor = scan_->request.cursor,
        .page_bytes = static_cast<uint32_t>(network_.tuning.scan_page_bytes)},
       [this](NodeResponse& response) { std::exchange(scan_, std::nullopt)->done(response); });
}

}  // namespace uf

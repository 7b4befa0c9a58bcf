// A replica's way from an unknown address to serving. replica_stream.cc has what it does from then
// on, and replica_refill.cc how it is refilled.

#include "router/nodes/replica.h"

#include <utility>

#include "libuf/base/log.h"

namespace uf {

using Kind = NodeRequest::Kind;
using Refusal = NodeResponse::Refusal;

Replica::Replica(NodeNetwork& network, std::shared_ptr<ClusterState> cluster, NodeQueue& queue,
                 std::string address)
    : network_(network),
      cluster_(std::move(cluster)),
      queue_(queue),
      caller_(network, std::move(address)),
      last_served_(network.environment.now()) {}

Replica::~Replica() {
  if (scan_) queue_.scans.push_back(std::move(*scan_));
}

void Replica::poll(const Replica* peer) {
  const Time now = network_.environment.now();
  caller_.poll();
  if (serves()) last_served_ = now;
  if ((serves() && !queue_.reaches(reported_.applied)) ||
      (refill_ && !queue_.reaches(refill_->position))) {
    stop_serving(State::kDown, "it fell too far behind");
  }
  if (refill_ && refill_->failed) give_up_refill();
  const bool wants_refill = refill_is_due(peer, now);
  if (caller_.busy()) return;
  if (wants_refill) {
    start_refill(*peer);
  } else if (serves()) {
    // Scans and shares take turns, so that neither can hold up the other.
    if (!std::exchange(scanned_last_, false) || !send_is_due(now)) start_scan();
    scanned_last_ = caller_.busy();
    if (!scanned_last_ && send_is_due(now)) send(now);
  } else if (refill_) {
    if (refill_->page) pass_page_on();
  } else if (now >= retry_at_ && !awaits_claim()) {
    probe(peer != nullptr);
  }
}

void Replica::call(NodeRequest request, std::function<void(NodeResponse&)> accepted) {
  request.claim = cluster_->claim;
  request.claim.node = queue_.node;
  request.claim.connection = connection_;
  caller_.call(std::move(request), [this, accepted = std::move(accepted)](NodeResponse& response) {
    if (response.refusal == Refusal::kNone) return accepted(response);
    if (response.refusal == Refusal::kDamaged) return meet_damage(response);
    if (response.refusal == Refusal::kStaleEpoch) {
      cluster_->superseded = fmt::format("another router has taken over node {} at {}: {}",
                                         index(queue_.node), address(), response.reason);
    }
    const bool lasting =
        response.refusal == Refusal::kWrongNode || response.refusal == Refusal::kNoAuth;
    stop_serving(lasting ? State::kRefused : State::kDown, response.reason);
  });
}

void Replica::stop_serving(State state, const std::string& problem) {
  const bool is_news = state != state_ || (state != State::kDown && problem != problem_);
  if (is_news)
    log::warning("node {} at {} does not serve: {}", index(queue_.node), address(), problem);
  state_ = state;
  problem_ = problem;
  retry_at_ = network_.environment.now() + network_.tuning.reconnect_delay;
  caller_.hang_up();
  refill_.reset();
  pins_.clear();
  if (scan_) queue_.scans.push_back(*std::exchange(scan_, std::nullopt));
}

// A scan can be left to a peer, but there is no getting past a share.
void Replica::meet_damage(const NodeResponse& response) {
  reported_ = response.state;
  if (scan_) {
    scan_->damage.add(queue_.node, address(), response.reason);
    queue_.scans.push_back(*std::exchange(scan_, std::nullopt));
    return;
  }
  stuck_instance_ = reported_.instance;
  stop_serving(State::kRefused, why_behind(reported_));
}

bool Replica::can_catch_up(const NodeState& state) const {
  return !state.refilling && queue_.reaches(state.applied) && state.instance != stuck_instance_;
}

std::string Replica::why_behind(const NodeState& state) const {
  if (state.instance == stuck_instance_) {
    return fmt::format(
        "it is damaged where a write has to read: {}; bring its data back, or restore a backup",
        state.damage);
  }
  if (state.cluster == 0 || state.refilling)
    return "its directory is empty or incomplete; bring its data back, or restore a backup";
  return fmt::format(
      "its directory is outdated or has lost writes to damage, at position {} where {} is needed; "
      "bring the current one back, or restore a backup",
      state.applied, queue_.dropped);
}

void Replica::probe(bool has_peer) {
  call({.kind = Kind::kProbe},
       [=, this](NodeResponse& response) { judge(response.state, has_peer); });
}

// Nothing is written to a process before it has passed here.
void Replica::judge(const NodeState& state, bool has_peer) {
  if (state.cluster != 0 && state.cluster != cluster_->claim.cluster) {
    return stop_serving(State::kRefused,
                        "it belongs to another cluster; check --nodes and its --data");
  }
  if (state.cluster != 0 && state.node != queue_.node) {
    return stop_serving(
        State::kRefused,
        fmt::format("it is node {}; list the nodes in their original order", index(state.node)));
  }
  if (state.applied > cluster_->progress.logged) {
    cluster_->superseded = fmt::format(
        "node {} at {} has reached position {}, but this router's journal ends at {}, so it is "
        "outdated; use the current one, or start on an empty directory with --rebuild",
        index(queue_.node), address(), state.applied, cluster_->progress.logged);
    return stop_serving(State::kRefused, "it is ahead of the journal");
  }
  if (!can_catch_up(state) && !has_peer) {
    reported_ = state;
    return stop_serving(State::kRefused, why_behind(state));
  }
  if (cluster_->may_claim) return claim();
  passed_ = true;
  reported_ = state;
  state_ = State::kConnecting;
  problem_ = "connecting";
}

void Replica::claim() {
  connection_ = ++cluster_->claim.connection;
  call({.kind = Kind::kClaim}, [this](NodeResponse& response) {
    reported_ = response.state;
    next_read_ = cleared_ = 0;
    sent_config_.reset();
    if (!can_catch_up(reported_)) {
      state_ = State::kStale;
      if (network_.environment.now() >= next_refill_ || problem_.empty())
        problem_ = "it awaits a refill";
      retry_at_ = network_.environment.now() + network_.tuning.heartbeat_interval;
      return;
    }
    if (state_ != State::kConnecting)
      log::info("node {} at {} serves", index(queue_.node), address());
    state_ = State::kServing;
    problem_.clear();
  });
}

}  // namespace uf

// A replica's way from an unknown address to serving. replica_feed.cc has what it does from then
// on.

#include "router/nodes/replica.h"

#include <utility>

#include "libuf/base/log.h"

namespace uf {

using Kind = NodeRequest::Kind;
using Refusal = NodeResponse::Refusal;

Replica::Replica(NodeNetwork& network, std::shared_ptr<Broadcast> broadcast, NodeQueue& queue,
                 std::string address)
    : network_(network),
      broadcast_(std::move(broadcast)),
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
  if (refill_ && refill_->failed) stop_serving(State::kDown, "its peer failed during the refill");
  if (caller_.busy()) return;
  if (serves()) {
    // Scans and the feed take turns, so that neither can hold up the other.
    if (!std::exchange(scanned_last_, false) || !feed_is_due(now)) start_scan();
    scanned_last_ = caller_.busy();
    if (!scanned_last_ && feed_is_due(now)) feed(now);
  } else if (refill_) {
    if (refill_->page) pass_page_on();
  } else if (state_ == State::kStale && peer != nullptr && broadcast_->committed > 0) {
    start_refill(*peer);
  } else if (now >= retry_at_ && !awaits_claim()) {
    probe(peer != nullptr);
  }
}

void Replica::call(NodeRequest request, std::function<void(NodeResponse&)> accepted) {
  request.claim = broadcast_->claim;
  request.claim.node = queue_.node;
  request.claim.session = session_;
  caller_.call(std::move(request), [this, accepted = std::move(accepted)](NodeResponse& response) {
    if (response.refusal == Refusal::kNone) return accepted(response);
    if (response.refusal == Refusal::kStaleEpoch) {
      broadcast_->superseded = fmt::format("another router has taken over node {} at {}: {}",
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

void Replica::probe(bool has_peer) {
  call({.kind = Kind::kProbe},
       [=, this](NodeResponse& response) { judge(response.state, has_peer); });
}

// Nothing is written to a process before it has passed here.
void Replica::judge(const NodeState& state, bool has_peer) {
  if (state.cluster != 0 && state.cluster != broadcast_->claim.cluster) {
    return stop_serving(State::kRefused,
                        "it belongs to another cluster; check --nodes and its --data");
  }
  if (state.cluster != 0 && state.node != queue_.node) {
    return stop_serving(
        State::kRefused,
        fmt::format("it is node {}; list the nodes in their original order", index(state.node)));
  }
  if (state.applied > broadcast_->end) {
    broadcast_->superseded = fmt::format(
        "node {} at {} has reached position {}, but this router's journal ends at {}, so it is "
        "outdated; use the current one, or start on an empty directory with --rebuild",
        index(queue_.node), address(), state.applied, broadcast_->end);
    return stop_serving(State::kRefused, "it is ahead of the journal");
  }
  if ((state.refilling || !queue_.reaches(state.applied)) && !has_peer) {
    reported_ = state;
    return stop_serving(
        State::kRefused,
        state.cluster == 0 || state.refilling
            ? "its directory is empty or incomplete; bring its data back, or restore a backup"
            : fmt::format("its directory is outdated, at position {} where {} is needed; bring the "
                          "current one back, or restore a backup",
                          state.applied, queue_.floor));
  }
  if (broadcast_->may_claim) return claim();
  passed_ = true;
  reported_ = state;
  state_ = State::kConnecting;
  problem_ = "connecting";
}

void Replica::claim() {
  session_ = ++broadcast_->claim.session;
  call({.kind = Kind::kClaim}, [this](NodeResponse& response) {
    reported_ = response.state;
    next_read_ = config_version_ = released_ = 0;
    if (reported_.refilling || !queue_.reaches(reported_.applied)) {
      state_ = State::kStale;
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

void Replica::start_refill(const Replica& peer) {
  log::info("refilling node {} at {} from {}", index(queue_.node), address(), peer.address());
  state_ = State::kRefilling;
  problem_ = "it is being refilled";
  // The peer's snapshot is as of the latest share, which makes it as of any position since.
  refill_ = std::make_shared<Refill>(
      Refill{std::make_unique<Pin>(broadcast_), std::max(broadcast_->committed, queue_.last_share),
             queue_.last_share != 0 ? queue_.last_capacity : peer.reported().capacity});
  queue_.add_read({.pin = refill_->pin->id()}, 0, network_.environment.now(),
                  [this, weak = std::weak_ptr(refill_)](Answer& answer) {
                    if (weak.expired()) return;
                    refill_->failed = !answer.error.empty();
                    if (refill_->failed) return;
                    // What it has is dropped only now that there is something better.
                    call({.kind = Kind::kReset}, [this](NodeResponse& response) {
                      reported_ = response.state;
                      fetch_page("");
                    });
                  });
}

void Replica::fetch_page(std::string cursor) {
  queue_.scans.push_back({{refill_->pin->id(),
                           kScanDepartures | kScanLinks | kScanItems | kScanIndex | kScanWithValues,
                           std::move(cursor)},
                          [weak = std::weak_ptr(refill_)](NodeResponse& page) {
                            if (const auto refill = weak.lock()) {
                              refill->failed = page.refusal != Refusal::kNone;
                              refill->page = std::move(page);
                            }
                          }});
}

void Replica::pass_page_on() {
  NodeResponse page = *std::exchange(refill_->page, std::nullopt);
  NodeRequest request{.kind = Kind::kRefill,
                      .through = page.cursor.empty() ? refill_->position : 0};
  if (page.cursor.empty()) {  // From here on, a rebuild may have only this replica to go by.
    request.config = broadcast_->config;
    request.counters = broadcast_->counters;
  }
  request.steps.push_back({refill_->position, refill_->capacity, std::move(page.effects)});
  call(std::move(request), [this, cursor = page.cursor](NodeResponse& response) {
    reported_ = response.state;
    if (!cursor.empty()) return fetch_page(cursor);
    claim();
    refill_.reset();
  });
}

}  // namespace uf

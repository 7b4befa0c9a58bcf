#pragma once

#include "router/nodes/peer_check.h"

namespace uf {

// The router's side of one storage process: it checks what the process is, claims it, refills it
// from a peer if it is too far behind, and then sends it its node's queue. One whose disk
// is damaged serves what it can, until a peer has proved able to refill it.
class Replica {
 public:
  enum class State {
    kConnecting,  // Not heard from yet.
    kDown,
    kRefused,  // It answers, but is not what it should be. Only an operator can help.
    kStale,    // It is ours, but the journal no longer reaches back to it.
    kRefilling,
    kServing,
  };

  Replica(NodeNetwork& network, std::shared_ptr<ClusterState> cluster, NodeQueue& queue,
          std::string address);
  ~Replica();

  // `peer` is a serving replica of the same node, if there is one: an undamaged one if possible.
  void poll(const Replica* peer);

  State state() const { return state_; }
  bool serves() const { return state_ == State::kServing; }
  // It is in order, and waits for ClusterState::may_claim.
  bool awaits_claim() const { return passed_ && !cluster_->may_claim; }
  const std::string& address() const { return caller_.address(); }
  const std::string& problem() const { return problem_; }  // Why it does not serve.
  bool is_damaged() const { return !reported_.damage.empty(); }
  const NodeState& reported() const { return reported_; }
  Time last_served() const { return last_served_; }

  // The position above which it needs the node's shares kept.
  Position needs_above() const { return refill_ ? refill_->position : reported_.durable; }
  Position cleared() const { return cleared_; }  // See journal/progress.h.
  bool has_pin(uint64_t pin) const { return serves() && pins_.contains(pin); }

 private:
  struct Refill {
    std::unique_ptr<Pin> pin;
    Position position;
    uint64_t capacity;
    std::optional<NodeResponse> page;  // From the peer, and not yet passed on.
    bool failed = false;
    std::string peer_damage;  // If that is why it failed.
  };

  void call(NodeRequest request, std::function<void(NodeResponse&)> accepted);
  void stop_serving(State state, const std::string& problem);
  void meet_damage(const NodeResponse& response);
  bool can_catch_up(const NodeState& state) const;
  std::string why_behind(const NodeState& state) const;
  void probe(bool has_peer);
  void judge(const NodeState& state, bool has_peer);
  void claim();
  bool refill_is_due(const Replica* peer, Time now);
  void give_up_refill();
  void start_refill(const Replica& peer);
  void fetch_page(std::string cursor);
  void pass_page_on();
  void start_scan();
  uint64_t due_scrub() const;  // Its id, or 0.
  bool send_is_due(Time now) const;
  void send(Time now);
  std::vector<uint64_t> gather_steps(NodeRequest& request);

  NodeNetwork& network_;
  std::shared_ptr<ClusterState> cluster_;
  NodeQueue& queue_;
  NodeCaller caller_;
  State state_ = State::kConnecting;
  std::string problem_ = "connecting";
  NodeState reported_;
  bool passed_ = false;
  uint64_t connection_ = 0;
  Time retry_at_{};
  Time last_served_;
  Time last_request_{};
  Time last_sync_{};

  uint64_t next_read_ = 0;
  uint64_t bytes_sent_ = 0;  // NodeQueue::bytes_added when it was last sent all that is committed.
  uint64_t unsynced_bytes_ = 0;  // Of the shares that it was sent since it last synced.
  EncodedConfig sent_config_;
  Position cleared_ = 0;
  std::set<uint64_t> pins_;
  std::optional<NodeQueue::Scan> scan_;  // Under way.
  bool scanned_last_ = false;
  std::shared_ptr<Refill> refill_;
  Time next_refill_{};
  std::optional<PeerCheck> peer_check_;
  // The process that could not apply a share for damage. Once restarted, it gets another try.
  std::optional<uint64_t> stuck_instance_;
};

}  // namespace uf

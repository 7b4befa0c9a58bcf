#include "storenode/store/storage_node.h"

#include "libuf/base/log.h"

namespace uf {

using Refusal = NodeResponse::Refusal;

StorageNode::StorageNode(DiskOpener open_disk, uint64_t instance, Access access)
    : open_disk_(std::move(open_disk)),
      instance_(instance),
      access_(std::move(access)),
      store_(open_disk_()) {}

std::string StorageNode::handle_frame(std::string_view frame, bool& trusted) {
  NodeRequest request;
  try {
    request = decode_node_request(frame);
  } catch (const Error& error) {
    return encode(NodeResponse{Refusal::kFailed, std::string(error.message())});
  }
  trusted = trusted || access_.rights_of(request.secret) == Rights::kWrite;
  return encode(
      trusted ? handle(request) : NodeResponse{Refusal::kNoAuth, "the secret is missing or wrong"},
      frame[kFrameVersionOffset]);
}

NodeResponse StorageNode::handle(const NodeRequest& request) {
  try {
    if (!store_) store_.emplace(open_disk_());
    return respond(request);
  } catch (const Error& error) {
    // What a failed write or sync left behind is unknown until the disk has been opened again.
    store_.reset();
    connection_ = scrubbing_ = 0;
    if (std::exchange(last_failure_, error.message()) != error.message())
      log::error("{}", error.message());
    return {Refusal::kFailed, last_failure_};
  }
}

NodeResponse StorageNode::respond(const NodeRequest& request) {
  NodeResponse response;
  try {
    carry_out(request, response);
  } catch (const Refused& refused) {
    response = {refused.kind, refused.reason};
  } catch (const DiskDamage& damage) {
    response = {Refusal::kDamaged, std::string(damage.message())};
  }
  NodeState& state = response.state = store_->meta().state;
  state.instance = instance_;
  state.scrubbed = scrubbed_;
  state.damage = store_->damage();
  if (std::exchange(logged_damage_, state.damage) != state.damage && !state.damage.empty())
    log::error("{}", state.damage);
  return response;
}

void StorageNode::carry_out(const NodeRequest& request, NodeResponse& response) {
  using enum NodeRequest::Kind;
  if (request.kind != kProbe) check_claim(request.claim, request.kind == kClaim);
  switch (request.kind) {
    case kProbe:
      if (request.sync) store_->sync();
      response.config = store_->config();
      response.counters = store_->meta().counters;
      return;
    case kClaim:
      store_->claim(request.claim);
      connection_ = request.claim.connection;
      return;
    case kApply:
      response.answers = store_->apply(request);
      return scrub(request.scrub);
    case kScan:
      return store_->scan(request, response);
    case kReset:
      scrubbing_ = scrubbed_ = 0;
      return store_->reset();
    case kRefill:
      return store_->refill(request);
    case kRetire:
      store_->retire();
      connection_ = 0;
      return;
  }
  throw Refused{Refusal::kFailed, "it does not know this request; upgrade ufstore"};
}

// A snapshot would keep erased records alive, and would not outlive the reopening. So it waits
// until there is none, both to begin and to end. Damage stops it, which the router sees in the
// state.
void StorageNode::scrub(uint64_t demand) {
  if (demand == 0 || demand == scrubbed_ || store_->has_pins() || !store_->damage().empty()) return;
  if (scrubbing_ == 0) scrubbing_ = demand;
  try {
    if (!store_->scrub()) return;
  } catch (const DiskDamage&) {
    scrubbing_ = 0;
    return;
  }
  store_.reset();
  store_.emplace(open_disk_());
  scrubbed_ = std::exchange(scrubbing_, 0);
}

void StorageNode::check_claim(const Claim& claim, bool is_new) const {
  const records::Meta& meta = store_->meta();
  const NodeState& state = meta.state;
  if (claim.cluster == 0 || claim.connection == 0)
    throw Refused{Refusal::kFailed, "the claim is incomplete"};
  if (state.cluster == 0 && is_new) return;
  if (state.cluster == 0) throw Refused{Refusal::kFailed, "no router has claimed it"};
  if (claim.cluster != state.cluster)
    throw Refused{Refusal::kWrongNode, "it belongs to another cluster"};
  if (claim.node != state.node) {
    throw Refused{Refusal::kWrongNode, fmt::format("it is node {}", index(state.node))};
  }
  if (claim.epoch < state.epoch || (claim.epoch == state.epoch && claim.router != meta.router)) {
    throw Refused{Refusal::kStaleEpoch,
                  fmt::format("it obeys another router, of epoch {}", state.epoch)};
  }
  const bool current = is_new ? claim.epoch > state.epoch || claim.connection > connection_
                              : claim.epoch == state.epoch && claim.connection == connection_;
  if (!current) throw Refused{Refusal::kFailed, "the request is from an earlier connection"};
}

}  // namespace uf

#include "storenode/store/item_store.h"

#include <algorithm>

#include "storenode/store/lookup_read.h"
#include "storenode/store/page_scan.h"
#include "storenode/store/value_read.h"

namespace uf {
namespace {

using Refusal = NodeResponse::Refusal;

// The router asks for at most half of this in one read, give or take its size classes.
constexpr size_t kMaxAnswerBytes = size_t{160} << 20;
constexpr size_t kMaxPageBytes = size_t{16} << 20;
constexpr size_t kMaxOpenPages = 2048;  // Between shares; one share is always written whole.
constexpr uint64_t kLeastBytesWorthReclaiming = 256 << 10;

const std::string kMetaKey(1, records::kMeta);
const std::string kConfigKey(1, records::kConfig);

}  // namespace

ItemStore::ItemStore(std::unique_ptr<Disk> disk) : disk_(std::move(disk)) {
  if (const auto stored = disk_->get(kMetaKey)) meta_ = records::decode_meta(*stored);
  for (const char prefix : {records::kDepartures, records::kLinks}) {
    disk_->scan_prefix(prefix, [&](auto key, auto effects) {
      if (prefix == records::kDepartures) kept_values_.add(number_in_key(key), effects);
      return temporary_keys_.emplace(key).second;
    });
  }
}

std::string ItemStore::config() { return disk_->get(kConfigKey).value_or(""); }

void ItemStore::sync() {
  if (meta_.state.durable == meta_.state.applied) return;
  PendingWrite write(*disk_, meta_, kept_values_);
  commit(write, meta_, /*sync=*/true);
}

void ItemStore::claim(const Claim& claim) {
  records::Meta meta = meta_;
  meta.state.cluster = claim.cluster;
  meta.state.node = claim.node;
  meta.state.epoch = claim.epoch;
  meta.router = claim.router;
  pins_.clear();
  PendingWrite write(*disk_, meta, kept_values_);
  commit(write, meta, /*sync=*/true);
}

std::vector<Answer> ItemStore::apply(const NodeRequest& request) {
  if (meta_.state.refilling || request.after != meta_.state.applied ||
      request.through < request.after) {
    throw Refused{Refusal::kFailed, fmt::format("it stands at position {}, not at {}",
                                                meta_.state.applied, request.after)};
  }
  std::vector<Answer> answers;
  size_t answer_bytes_left = kMaxAnswerBytes;
  records::Meta meta = meta_;
  std::optional<PendingWrite> write(std::in_place, *disk_, meta, kept_values_);
  // These go with the first commit, so that a rebuild never finds them older than the items.
  if (!request.counters.empty()) meta.counters = request.counters;
  if (!request.config.empty()) write->batch().put(kConfigKey, request.config);
  for (const Step& step : request.steps) {
    const bool is_read = step.position == 0;
    if ((is_read || write->page_count() >= kMaxOpenPages) &&
        meta.state.applied != meta_.state.applied) {
      commit(*write, meta, /*sync=*/false);
      write.emplace(*disk_, meta_, kept_values_);
    }
    if (is_read) {
      if (step.pin != 0) pins_[step.pin] = disk_->snapshot();
      answers.push_back(step.lookup_count > 0
                            ? look_up(*disk_, meta_, step, answer_bytes_left)
                            : read_values(*disk_, step, kept_values_, answer_bytes_left));
      continue;
    }
    if (step.position <= meta.state.applied || step.position > request.through) {
      throw Refused{Refusal::kFailed, fmt::format("position {} came out of order", step.position)};
    }
    write->apply(step.effects, step.position);
    if (write->items() > step.capacity) {
      throw Refused{Refusal::kOverCapacity, fmt::format("{} items would exceed its capacity of {}",
                                                        write->items(), step.capacity)};
    }
    meta.state.applied = step.position;
    meta.state.capacity = step.capacity;
  }
  meta.state.applied = request.through;
  const bool changed = meta.state.applied != meta_.state.applied || !request.config.empty();
  const Position departures_through =
      write->release_kept_values(request.departures_through) ? request.departures_through : 0;
  std::vector<std::string> released;
  list_temporary_keys(records::kLinks, request.links_through, released);
  list_temporary_keys(records::kDepartures, departures_through, released);
  for (const std::string& key : released) write->batch().erase(key);
  if (changed || !released.empty() || (request.sync && meta_.state.durable < request.through)) {
    commit(*write, meta, request.sync);
    for (const std::string& key : released) temporary_keys_.erase(key);
    kept_values_.forget_through(departures_through);
  }
  std::erase_if(pins_,
                [&](const auto& pin) { return std::ranges::count(request.pins, pin.first) == 0; });
  return answers;
}

void ItemStore::list_temporary_keys(char prefix, Position through,
                                    std::vector<std::string>& keys) const {
  keys.insert(keys.end(), temporary_keys_.lower_bound(ordered_key(prefix, 0)),
              temporary_keys_.upper_bound(ordered_key(prefix, through)));
}

void ItemStore::commit(PendingWrite& write, records::Meta meta, bool sync) {
  meta.state.durable = sync ? meta.state.applied : meta_.state.durable;
  write.commit(meta, sync);
  meta_ = std::move(meta);
  temporary_keys_.insert(write.temporary_keys().begin(), write.temporary_keys().end());

  // Reclaiming rewrites all that is left, so it waits until the drops have paid for that.
  dropped_items_ += write.dropped_items();
  dropped_bytes_ += write.dropped_bytes();
  if (write.cleared_a_bucket() ||
      (dropped_items_ > meta_.state.items && dropped_bytes_ >= kLeastBytesWorthReclaiming)) {
    dropped_items_ = dropped_bytes_ = 0;
    disk_->reclaim();
  }
}

void ItemStore::scan(const NodeRequest& request, NodeResponse& response) {
  const auto pin = pins_.find(request.pin);
  if (meta_.state.refilling || (request.pin != 0 && pin == pins_.end())) {
    throw Refused{Refusal::kFailed, "it no longer has the snapshot to scan"};
  }
  response.cursor = scan_page(request.pin == 0 ? *disk_ : *pin->second, request.contents,
                              request.cursor, std::min<size_t>(request.page_bytes, kMaxPageBytes),
                              response.effects, request.range);
}

void ItemStore::reset() {
  const NodeState& state = meta_.state;
  start_over(
      {{.cluster = state.cluster, .node = state.node, .epoch = state.epoch, .refilling = true},
       meta_.router});
}

void ItemStore::retire() {
  if (meta_.state.items != 0) throw Refused{Refusal::kFailed, "it still holds items"};
  start_over({});
}

void ItemStore::start_over(const records::Meta& meta) {
  pins_.clear();
  temporary_keys_.clear();
  kept_values_ = {};
  disk_->replace_all(kMetaKey, records::encode_meta(meta));
  meta_ = meta;
}

void ItemStore::refill(const NodeRequest& request) {
  if (!meta_.state.refilling || request.steps.size() != 1) {
    throw Refused{Refusal::kFailed, "it does not expect a refill"};
  }
  const Step& page = request.steps[0];
  // The links of all pages share one position, and so one record. So do the departures, which are
  // only to be kept: their items left before the peer's snapshot.
  const std::string departures_key = ordered_key(records::kDepartures, page.position);
  std::string departures;
  std::string effects;
  bool has_links = false;
  Effect effect;
  for (EffectReader reader(page.effects); reader.next(effect);) {
    has_links |= effect.kind == Effect::Kind::kLink;
    const bool is_only_kept =
        effect.kind == Effect::Kind::kDepart || effect.kind == Effect::Kind::kImpliedLink;
    put_effect(is_only_kept ? departures : effects, effect);
  }
  if (has_links) effects += disk_->get(ordered_key(records::kLinks, page.position)).value_or("");
  if (!departures.empty()) departures += disk_->get(departures_key).value_or("");
  PendingWrite write(*disk_, meta_, kept_values_);
  write.keep_temporarily(departures_key, departures);
  write.apply(effects, page.position);
  if (write.items() > page.capacity) {
    throw Refused{Refusal::kOverCapacity, "the refill exceeds its capacity"};
  }
  records::Meta meta = meta_;
  meta.counters = request.counters;
  if (!request.config.empty()) write.batch().put(kConfigKey, request.config);
  meta.state.capacity = page.capacity;
  meta.state.applied = request.through;
  meta.state.refilling = request.through == 0;
  commit(write, meta, /*sync=*/!meta.state.refilling);
}

}  // namespace uf

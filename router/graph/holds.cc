#include "router/graph/holds.h"

namespace uf {

Holds::Holds(const GraphWiring& wiring) : with_(wiring) {
  with_.catalog.on_edges_written.emplace_back([this](const Effect& effect) {
    for (const Entry& entry : entries_) {
      if (entry.hold->is_in_transaction() && entry.hold.use_count() > 1) entry.hold->follow(effect);
    }
  });
}

// While someone waits, holds end only in a poll, which then wakes the waiters in their order.
// Otherwise one client's pipeline could keep a set to itself.
bool Holds::are_free(std::span<const SetId> sets, Keys keys_to_write) {
  if (!someone_waits_) release_unused();
  if (std::ranges::none_of(sets, [&](SetId set) { return is_held(set); }) &&
      !keeps_any_missing(keys_to_write))
    return true;
  someone_waits_ = true;
  with_.environment.wake();
  return false;
}

bool Holds::keeps_any_missing(Keys keys) const {
  return std::ranges::any_of(entries_,
                             [&](const Entry& one) { return one.hold->keeps_any_missing(keys); });
}

std::shared_ptr<Hold> Holds::take(std::vector<SetId> sets, const Hold::Wants& wants) {
  constexpr size_t kBytesThatNeverWait = 64 << 10;
  if (!are_free(sets)) return nullptr;
  size_t bytes = 0;
  for (const SetId set : sets) {
    if (wants.members) bytes += with_.catalog.forest().size(set) * Hold::kBytesPerMember;
  }
  if (bytes <= kBytesThatNeverWait) bytes = 0;
  if (bytes > 0 && bytes_ > 0 && bytes_ + bytes > with_.tuning.command_bytes) {
    someone_waits_ = true;
    return nullptr;
  }
  bytes_ += bytes;
  std::ranges::sort(sets);
  held_.insert(sets.begin(), sets.end());
  return entries_.emplace_back(Entry{std::make_shared<Hold>(with_, std::move(sets), wants), bytes})
      .hold;
}

void Holds::leave_waiting(const Hold& hold) {
  for (Entry& entry : entries_) {
    if (entry.hold.get() == &hold)
      entry.ends_at = with_.environment.now() + with_.tuning.hold_patience;
  }
}

bool Holds::claim(const Hold& hold) {
  for (Entry& entry : entries_) {
    if (entry.hold.get() != &hold) continue;
    entry.ends_at.reset();
    return true;
  }
  return false;
}

void Holds::poll() {
  const uint64_t before = releases_;
  release_unused();
  if (releases_ != before) someone_waits_ = false;
}

void Holds::release_unused() {
  releases_ += entries_.remove_if([&](const Entry& entry) {
    if (entry.hold.use_count() > 1 && !(entry.ends_at && *entry.ends_at <= with_.environment.now()))
      return false;
    for (const SetId set : entry.hold->sets()) {
      held_.erase(set);
      with_.catalog.unpin(set);
    }
    bytes_ -= entry.bytes;
    return true;
  });
}

}  // namespace uf

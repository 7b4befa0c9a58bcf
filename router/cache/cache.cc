#include "router/cache/cache.h"

namespace uf {

Cache::Cache(const Wiring& wiring)
    : with_(wiring),
      loads_({wiring.tuning, wiring.catalog, wiring.placement, wiring.index, wiring.entry,
              wiring.commits}),
      evictor_(wiring.tuning, wiring.catalog, wiring.rules, wiring.placement,
               wiring.environment.random()),
      write_back_(wiring.tuning, wiring.config, wiring.catalog, wiring.entry, wiring.commits) {}

bool Cache::prepare(const Needs& needs, const AddKeysAhead& add_keys_ahead,
                    std::shared_ptr<Load>& load) {
  if (load && !load->is_held() && !load->is_waiting()) load.reset();
  while (!load || !load->is_waiting()) {
    const Shortfall shortfall(needs, with_.catalog, evictor_, load.get());
    if (shortfall.empty()) return true;
    const size_t bytes = shortfall.bytes();
    check_fits(bytes);
    if (!load) {
      load = loads_.enqueue(bytes, !exceeds_limit_by(headroom()));
      with_.environment.wake();
      continue;
    }
    const bool has_failed = !load->failure().empty();
    if (has_failed && !load->try_again_alone()) throw Error::parse(load->failure());
    shortfall.ask(*load, with_.config.node_ids());
    misses_ += shortfall.key_count();
    if (!has_failed && shortfall.key_count() > 0) {
      Needs ahead;
      add_keys_ahead(ahead.keys);
      const Shortfall of_others(ahead, with_.catalog, evictor_, nullptr);
      if (!of_others.empty() && loads_.reserve_more(*load, of_others.bytes())) {
        of_others.ask(*load, {});
        misses_ += of_others.key_count();
        load->note_asking_for_others();
      }
    }
    load->send();
  }
  return false;
}

void Cache::check_fits(const Needs& needs) const {
  size_t bytes = 0;
  for (const std::string_view key : needs.keys) bytes += cache_bytes_for(key);
  check_fits(bytes);
}

void Cache::check_fits(size_t bytes) const {
  if (bytes <= with_.tuning.command_bytes) return;
  fail(ErrorKind::kLimit,
       "these keys need about {} MiB of the router's memory, but one command or transaction may "
       "take {}; send fewer at once, or raise --memory-mib",
       (bytes >> 20) + 1, with_.tuning.command_bytes >> 20);
}

void Cache::check_room_for_writers() const {
  if (obstacle_ && is_full()) throw Error(*obstacle_);
}

// The catalog's arrays never shrink. When the mix of items and sets changes, the room that one kind
// has left cannot serve the other, so less may be in use.
size_t Cache::room(size_t allowance) const {
  const size_t taken = bytes() + with_.catalog.spare_bytes();
  const size_t overshoot = taken - std::min(taken, with_.tuning.most_cache_bytes + headroom());
  return allowance - std::min(with_.feed.bytes() + 2 * overshoot, with_.tuning.cache_bytes * 3 / 4);
}

// Most of the cache is clean before the first item has to go, so that evicting never waits.
bool Cache::needs_more_clean() const {
  const Catalog& catalog = with_.catalog;
  if (catalog.dirty_count() == 0 || bytes() < room(with_.tuning.cache_bytes) / 8 * 7) return false;
  return catalog.dirty_count() > catalog.resident_count() / 4 ||
         (is_short() && evictor_.is_exhausted());
}

bool Cache::make_room(bool mover_is_idle) {
  loads_.let_go_of_idle();
  bool busy = needs_more_clean() && write_back_.step_for_memory();
  if (busy) evictor_.expect_more();
  busy |= is_short() && evict();

  tolerated_bytes_ = std::min(tolerated_bytes_, bytes() + headroom());
  obstacle_.reset();
  if (is_full() && evictor_.is_exhausted() &&
      (with_.catalog.dirty_count() == 0 || with_.commits.full())) {
    if (const std::string outage = with_.commits.cluster().outage(with_.tuning.read_patience);
        !outage.empty()) {
      obstacle_.emplace(ErrorKind::kUnavailable,
                        "the router's memory is full of keys that wait for a node; " + outage);
    } else if (mover_is_idle) {
      tolerated_bytes_ = bytes() + headroom();
      evictor_.expect_more();
    }
  }
  if (!exceeds_limit_by(headroom())) {
    loads_.admit();
  } else if (obstacle_) {
    loads_.refuse_queued(*obstacle_);
  }
  return busy;
}

// When nothing can go, the hand rests between steps, rather than spin.
bool Cache::evict() {
  constexpr Time kRest = 1ms;
  const Time now = with_.environment.now();
  if (now >= next_eviction_) {
    const std::optional<uint64_t> held_age = loads_.held_age();
    if (evictor_.step(held_age) || !(evictor_.is_exhausted() || held_age > 16)) return true;
    next_eviction_ = now + kRest;
  }
  if (is_full()) with_.environment.wake_at(next_eviction_);
  return false;
}

bool Cache::step_in_background() {
  return write_back_.step_if_quiet(with_.environment.now()) || warm();
}

// After a restart, loads the items from the oldest on. If they all fit, no lookup is needed again.
bool Cache::warm() {
  const BirthOrder& order = with_.catalog.order();
  if (warming_ && warming_->is_waiting()) return false;
  warming_.reset();
  if (!order.has_gap() || evictions() > 0 || bytes() > room(with_.tuning.cache_bytes) / 4 * 3 ||
      with_.environment.now() < next_warming_) {
    return false;
  }
  const Birth from = order.gap_begin();
  const Birth until = std::min(from + with_.tuning.fetch_items, order.gap_end());
  warming_ = loads_.start();
  warming_->ask_items(with_.config.node_ids(), from, until, with_.tuning.fetch_items);
  warming_->on_answered = [this, from, &order] {
    if (const std::optional<Birth> next = warming_->listed_until(from); next && evictions() == 0) {
      const Birth end = std::min(*next, order.gap_end());
      with_.catalog.narrow_gap(warming_->listed(from, end), end);
    } else {
      next_warming_ = with_.environment.now() + with_.tuning.sweep_delay;
    }
  };
  warming_->send();
  return true;
}

}  // namespace uf

#pragma once

#include "router/cache/needs.h"
#include "router/cache/write_back.h"

namespace uf {

// Keeps the catalog within its memory, and loads what commands need of the rest. While all keys are
// resident it asks no node for anything.
class Cache {
 public:
  struct Wiring {
    Environment& environment;
    const Tuning& tuning;
    const Config& config;
    Catalog& catalog;
    Rules& rules;
    Placement& placement;
    const Index& index;
    const OpenEntry& entry;
    const ChangeFeed& feed;
    GroupCommit& commits;
  };
  using AddKeysAhead = std::function<void(std::vector<std::string_view>&)>;

  explicit Cache(const Wiring& wiring);

  bool has_everything() const {
    return with_.catalog.absent().items() == 0 && !with_.catalog.order().has_gap();
  }
  // True if the command can run now, which it then must. Otherwise call again, with the same
  // `load`, once that no longer waits. The keys of the commands behind it are loaded along with it.
  // Throws if what it needs cannot be had, or could never fit.
  bool prepare(const Needs& needs, const AddKeysAhead& add_keys_ahead, std::shared_ptr<Load>& load);
  void check_fits(const Needs& needs) const;  // For a write, which may create all its keys.
  std::shared_ptr<Load> start_load() { return loads_.start(); }  // For the mover.

  bool is_short() const { return bytes() > room(with_.tuning.cache_bytes); }  // It wants to evict.
  bool is_full() const { return exceeds_limit_by(0); }
  bool writers_must_wait() const { return is_full() && !obstacle_; }
  void check_room_for_writers() const;  // Throws if they would wait for a node that is down.

  // Each is true if it could go on at once. The second can be put off for the sake of clients.
  bool make_room(bool mover_is_idle);
  bool step_in_background();

  WriteBack& write_back() { return write_back_; }
  bool is_writing_back() const { return write_back_.has_work() || needs_more_clean(); }
  uint64_t evictions() const { return evictor_.evictions(); }
  void count_keys_named(size_t count) { keys_named_ += count; }
  uint64_t keys_named() const { return keys_named_; }  // By the commands that were run.
  uint64_t misses() const { return misses_; }          // The keys that were looked up for commands.

 private:
  size_t bytes() const { return with_.catalog.bytes(); }
  size_t room(size_t allowance) const;
  size_t headroom() const { return with_.tuning.most_cache_bytes - with_.tuning.cache_bytes; }
  bool exceeds_limit_by(size_t grace) const {
    return bytes() > std::max(room(with_.tuning.most_cache_bytes), tolerated_bytes_) + grace;
  }
  void check_fits(size_t bytes) const;
  bool needs_more_clean() const;
  bool evict();
  bool warm();

  Wiring with_;
  LoadQueue loads_;
  Evictor evictor_;
  WriteBack write_back_;
  uint64_t keys_named_ = 0;
  uint64_t misses_ = 0;
  Time next_eviction_{};
  size_t tolerated_bytes_ = 0;     // Above the limit, because none of it could be evicted.
  std::optional<Error> obstacle_;  // Why no room can be made for now.
  std::shared_ptr<Load> warming_;
  Time next_warming_{};
};

}  // namespace uf

#pragma once

#include "libuf/sets/key_filter.h"
#include "router/cache/load_queue.h"
#include "router/catalog/rules.h"

namespace uf {

// Makes room in the catalog by the clock algorithm. A hand goes round the items, and evicts those
// that have not been used for about a lap. A set goes with its last member.
class Evictor {
 public:
  Evictor(const Tuning& tuning, Catalog& catalog, Rules& rules, Placement& placement, uint64_t seed)
      : tuning_(tuning), catalog_(catalog), rules_(rules), placement_(placement), seed_(seed) {}

  // `held_age` is LoadQueue's. True if it evicted anything.
  bool step(std::optional<uint64_t> held_age);
  // It has been round often enough to evict all that it could, with no load held.
  bool is_exhausted() const;
  void expect_more() { passed_in_vain_ = 0; }

  uint64_t evictions() const { return evictions_; }
  // False only if the key is certainly not among the absent ones.
  bool may_be_absent(std::string_view key) const {
    return catalog_.absent().items() > 0 && (!evicted_keys_ || evicted_keys_->may_have(key));
  }

  void prefetch(std::string_view key) const {  // For that.
    if (evicted_keys_) evicted_keys_->prefetch(key);
  }

 private:
  void prefetch_from_hand(size_t count) const;
  bool may_evict(ItemId item);
  void evict(ItemId item);

  const Tuning& tuning_;
  Catalog& catalog_;
  Rules& rules_;
  Placement& placement_;
  uint64_t seed_;
  uint32_t hand_ = 0;
  uint64_t passed_in_generation_ = 0;
  uint64_t passed_in_vain_ = 0;
  uint64_t evictions_ = 0;
  // It lets new keys do without a lookup, but only if this router has evicted all that are absent.
  std::optional<KeyFilter> evicted_keys_;
};

}  // namespace uf

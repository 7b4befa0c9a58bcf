#pragma once

#include "router/catalog/catalog.h"
#include "router/runtime/tuning.h"
#include "router/state/settings.h"

namespace uf {

// The limits on a set's keys of one type, and the forbidden pairs.
//
// A union is judged by its sets' *tallies*. None is stored: a small set is counted when it is
// needed, and a larger one's tally is kept, and follows its changes, for as long as it is resident.
class Rules {
 public:
  struct Tally {
    std::vector<uint64_t> counts;                 // For each limit.
    std::set<std::pair<Birth, Birth>> forbidden;  // The pairs that a member is in, older first.
  };

  Rules(const Settings& settings, const Tuning& tuning, const Catalog& catalog,
        const OpenEntry& entry)
      : limits_(settings.max_per_set), tuning_(tuning), catalog_(catalog), entry_(entry) {}

  bool are_in_force() const {
    return !limits_.empty() || entry_.counters().rules.forbidden_pairs > 0;
  }
  // It rises when the limits change, and a tally from before is then of no use.
  uint64_t version() const { return version_; }
  void limits_have_changed();

  bool is_small(SetId set) const;
  bool has_tally(SetId set) const;  // Or can make one at once.
  void count(ItemId item, Tally& tally) const;
  void remember(SetId set, Tally tally) { tallies_[set] = std::move(tally); }
  void forget(SetId set) { tallies_.erase(set); }

  // Why these sets and new keys may not become one set, or nothing if they may.
  std::optional<std::string> objection(std::span<const SetId> sets, Keys newcomers);
  bool breaks_a_limit(SetId set);
  uint64_t breakers_joined() const { return breakers_joined_; }  // Or offered for a union.

  // The editor calls these before a set loses an item or merges, and after it gains one.
  void merge(SetId into, SetId from);
  void enter(ItemId item);
  void leave(ItemId item);

 private:
  std::optional<size_t> limit_on(std::string_view key) const;
  const Tally& tally_of(SetId set, Tally& scratch);
  bool breaks_a_limit(const Tally& tally) const;
  std::string describe(std::pair<Birth, Birth> pair, std::span<const SetId> sets) const;

  const std::vector<TypeLimit>& limits_;
  const Tuning& tuning_;
  const Catalog& catalog_;
  const OpenEntry& entry_;
  std::unordered_map<SetId, Tally> tallies_;
  uint64_t version_ = 0;
  uint64_t breakers_joined_ = 0;
  std::vector<ItemId> members_;  // Kept between calls for its memory.
};

}  // namespace uf

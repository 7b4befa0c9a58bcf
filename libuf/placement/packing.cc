#include "libuf/placement/packing.h"

#include <algorithm>
#include <functional>
#include <map>
#include <set>

namespace uf::placement {
namespace {

// Fills one bin at a time, largest sizes first, and remembers the remainders that led nowhere.
class Search {
 public:
  Search(std::span<const uint64_t> sizes, size_t bins, uint64_t limit, uint64_t unit,
         uint64_t max_steps)
      : bins_(bins), room_(limit / unit), steps_left_(max_steps), chosen_(sizes.size()) {
    std::map<uint64_t, std::vector<uint32_t>, std::greater<>> by_size;
    waste_left_ = static_cast<int64_t>(bins * room_);
    for (uint32_t i = 0; i < sizes.size(); ++i) {
      const uint64_t rounded = std::min(room_, (sizes[i] + unit - 1) / unit);
      by_size[rounded].push_back(i);
      waste_left_ -= static_cast<int64_t>(rounded);
    }
    for (auto& [size, members] : by_size) {
      left_.push_back(static_cast<uint32_t>(members.size()));
      groups_.push_back({size, std::move(members)});
    }
  }

  Packing run() {
    if (waste_left_ >= 0 && open(0)) return {Packing::Outcome::kPacked, std::move(chosen_)};
    return {steps_left_ == 0 ? Packing::Outcome::kOutOfSteps : Packing::Outcome::kImpossible, {}};
  }

 private:
  struct Group {
    uint64_t size;
    std::vector<uint32_t> members;
  };

  // The bins are alike, so the largest size that is left may as well open the next one.
  bool open(uint32_t bin) {
    const size_t largest =
        std::ranges::find_if(left_, [](uint32_t count) { return count > 0; }) - left_.begin();
    if (largest == left_.size()) return true;
    if (bin == bins_ || dead_ends_.contains({bin, left_})) return false;
    if (take(bin, largest, room_)) return true;
    if (dead_ends_.size() * left_.size() < kMaxRememberedCounts) dead_ends_.emplace(bin, left_);
    return false;
  }

  bool take(uint32_t bin, size_t group, uint64_t room) {
    if (steps_left_ == 0) return false;
    --steps_left_;
    chosen_[groups_[group].members[--left_[group]]] = bin;
    const bool packed = fill(bin, group, room - groups_[group].size);
    ++left_[group];
    return packed;
  }

  bool fill(uint32_t bin, size_t first_group, uint64_t room) {
    const size_t first_fitting =
        std::ranges::lower_bound(groups_, room, std::greater<>(), &Group::size) - groups_.begin();
    bool is_full = true;
    for (size_t group = first_fitting; group < groups_.size() && steps_left_ > 0; ++group) {
      if (left_[group] == 0) continue;
      is_full = false;
      if (group >= first_group && take(bin, group, room)) return true;
    }
    // Closing a bin that could take more never helps.
    if (!is_full || steps_left_ == 0 || static_cast<int64_t>(room) > waste_left_) return false;
    waste_left_ -= static_cast<int64_t>(room);
    const bool packed = open(bin + 1);
    waste_left_ += static_cast<int64_t>(room);
    return packed;
  }

  static constexpr size_t kMaxRememberedCounts = size_t{1} << 22;

  size_t bins_;
  uint64_t room_;
  uint64_t steps_left_;
  int64_t waste_left_ = 0;
  std::vector<Group> groups_;  // Descending by size.
  std::vector<uint32_t> left_;
  std::vector<uint32_t> chosen_;
  std::set<std::pair<uint32_t, std::vector<uint32_t>>> dead_ends_;
};

}  // namespace

Packing pack(std::span<const uint64_t> sizes, size_t bins, uint64_t limit, uint64_t unit,
             uint64_t max_steps) {
  if (sizes.size() > kMaxPackedSizes) return {Packing::Outcome::kOutOfSteps, {}};
  return Search(sizes, bins, limit, unit, max_steps).run();
}

}  // namespace uf::placement

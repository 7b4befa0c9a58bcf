#include "libuf/sets/forest.h"

#include <doctest/doctest.h>

#include <array>
#include <map>
#include <random>

namespace uf {
namespace {

// A forest beside the simplest thing that could stand in for it.
class Comparison {
 public:
  Comparison(uint32_t seed, Birth first_birth) : random_(seed), next_birth_(first_birth) {}

  void step() {
    const ItemId item{static_cast<uint32_t>(random_() % kItems)};
    const ItemId other{static_cast<uint32_t>(random_() % kItems)};
    const uint32_t choice = random_() % 10;
    std::vector<ItemId> relabelled;
    if (!forest_.contains(item)) {
      const SetId set = forest_.contains(other) && choice < 3 ? forest_.find(other)
                                                              : forest_.make_set(next_birth_);
      forest_.insert(set, item, next_birth_);
      model_[set][next_birth_++] = item;
    } else if (choice < 5) {
      const SetId set = forest_.find(item);
      model_[set].erase(forest_.birth(item));
      if (model_[set].empty()) model_.erase(set);
      forest_.remove(item);
    } else if (choice == 5 && forest_.waiting_subsets() > 0) {
      forest_.absorb(2, relabelled);
    } else if (choice == 6) {
      forest_.absorb_before(forest_.find(item), forest_.birth(item), relabelled);
    } else if (forest_.contains(other) && forest_.find(item) != forest_.find(other)) {
      const SetId into = forest_.find(item);
      const SetId from = forest_.find(other);
      model_[into].merge(model_.extract(from).mapped());
      forest_.merge(into, from, relabelled);
    }
    most_subsets = std::max(most_subsets, forest_.waiting_subsets());
  }

  bool agrees() {
    for (const auto& [set, members] : model_) {
      if (forest_.size(set) != members.size() || forest_.oldest(set) != members.begin()->second)
        return false;
      const Birth from = next_birth_ - random_() % 100;
      std::vector<ItemId> expected;
      for (const auto& [birth, item] : members) {
        if (forest_.find(item) != set || forest_.birth(item) != birth) return false;
        if (birth >= from && expected.size() < 5) expected.push_back(item);
      }
      std::vector<ItemId> listed;
      forest_.members(set, from, 5, listed);
      if (listed != expected) return false;
    }
    return forest_.set_count() == model_.size();
  }

  size_t most_subsets = 0;

 private:
  static constexpr uint32_t kItems = 60;
  std::mt19937 random_;
  Birth next_birth_;
  Forest forest_{/*largest_eager_merge=*/1};
  std::map<SetId, std::map<Birth, ItemId>> model_;
};

TEST_CASE("the forest agrees with a model, also while merges wait and births pass 32 bits") {
  for (uint32_t seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    Comparison comparison(seed, seed % 2 == 0 ? 100 : (Birth{1} << 32) - 200);
    for (int step = 0; step < 2000; ++step) {
      comparison.step();
      REQUIRE(comparison.agrees());
    }
    CHECK(comparison.most_subsets > 1);
  }
}

TEST_CASE("merging two large sets relabels nothing until it is asked to") {
  Forest forest;
  const std::array sets = {forest.make_set(1), forest.make_set(2)};
  for (uint32_t i = 0; i < 2000; ++i) forest.insert(sets[i % 2], ItemId{i}, i + 1);
  std::vector<ItemId> relabelled;
  forest.merge(sets[1], sets[0], relabelled);
  CHECK(relabelled.empty());
  CHECK(forest.find(ItemId{0}) == sets[1]);
  CHECK(forest.oldest(sets[1]) == ItemId{0});
  CHECK_FALSE(forest.absorb(600, relabelled));
  CHECK(forest.absorb(600, relabelled));
  CHECK(relabelled.size() == 1000);
}

}  // namespace
}  // namespace uf

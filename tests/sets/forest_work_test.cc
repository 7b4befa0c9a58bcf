// What the forest's calls cost while many merges wait, in steps of its code and not in time.

#include <doctest/doctest.h>

#include <algorithm>

#include "libuf/sets/forest.h"

namespace {

uint64_t steps_taken = 0;

}  // namespace

// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming): the compiler's name.
extern "C" void __sanitizer_cov_trace_pc() { ++steps_taken; }

namespace uf {
namespace {

constexpr uint32_t kKeysInSet = 40;  // Too many to be merged at once.

// Many sets that were all joined a moment ago. An item's id is its birth.
struct JoinedSets {
  JoinedSets(uint32_t sets, bool interleaved) : items(sets * kKeysInSet) {
    std::vector<SetId> ids;
    for (uint32_t i = 0; i < sets; ++i) ids.push_back(forest.make_set(i));
    for (uint32_t i = 0; i < items; ++i)
      forest.insert(ids[interleaved ? i % sets : i / kKeysInSet], ItemId{i}, i);
    set = ids[0];
    for (uint32_t i = 1; i < sets; ++i) forest.merge(set, ids[i], relabelled);
    REQUIRE(forest.waiting_subsets() == sets - 1);
  }

  Forest forest;
  SetId set;
  uint32_t items;
  std::vector<ItemId> relabelled;
};

// `work` returns how many items it dealt with. With 16 times the sets, work that looks at all of
// them takes 16 times the steps for each item, and work that searches them less than twice.
template <typename Work>
void check_cost_for_each_item_hardly_grows(Work work) {
  for (const bool interleaved : {false, true}) {
    CAPTURE(interleaved);
    const auto steps_for_each_item = [&](uint32_t sets) {
      JoinedSets joined(sets, interleaved);
      const uint64_t before = steps_taken;
      const uint64_t items = work(joined);
      return (steps_taken - before) / items;
    };
    const uint64_t with_few = steps_for_each_item(250);
    const uint64_t with_many = steps_for_each_item(4000);
    CHECK(with_many < 3 * with_few);
  }
}

TEST_CASE("removing a set's oldest member does not visit every merge that waits") {
  check_cost_for_each_item_hardly_grows([](JoinedSets& joined) {
    constexpr uint32_t kRemoved = 100;
    for (uint32_t i = 0; i < kRemoved; ++i) joined.forest.remove(ItemId{i});
    CHECK(joined.forest.oldest(joined.set) == ItemId{kRemoved});
    return kRemoved;
  });
}

TEST_CASE("listing a whole set at once is not quadratic in the merges that wait") {
  check_cost_for_each_item_hardly_grows([](JoinedSets& joined) {
    std::vector<ItemId> members;
    joined.forest.members(joined.set, 0, SIZE_MAX, members);
    CHECK(members.size() == joined.items);
    CHECK(std::ranges::is_sorted(members));
    return joined.items;
  });
}

TEST_CASE("listing a set page by page is not quadratic in the merges that wait") {
  check_cost_for_each_item_hardly_grows([](JoinedSets& joined) {
    constexpr uint32_t kPage = 20;
    std::vector<ItemId> page;
    for (uint32_t from = 0; from < joined.items; from += kPage) {
      joined.forest.members(joined.set, from, kPage, page);
      joined.forest.absorb_before(joined.set, from, joined.relabelled);
      REQUIRE(page.front() == ItemId{from});
      REQUIRE(page.back() == ItemId{from + kPage - 1});
    }
    return joined.items;
  });
}

}  // namespace
}  // namespace uf

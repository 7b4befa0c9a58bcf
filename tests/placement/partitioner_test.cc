#include <doctest/doctest.h>
#include <uf/error.h>
#include <uf/partitioner.h>

#include "tools/simulate/simulation.h"
#include "tools/simulate/workloads.h"

namespace uf {
namespace {

TEST_CASE("the partitioner makes the simulator's moves, and reports each") {
  for (uint64_t seed = 0; seed < 24; ++seed) {
    const std::string policy = std::array{"adaptive", "paper", "small-large-rebalance"}[seed % 3];
    // With no strays the items start as the partitioner's units do; renumbering them scatters the
    // sets instead.
    simulate::Trace trace = simulate::generate(
        seed % 2 == 0 ? "planted:0:random" : "planted:0:doubling", 1000, 5, seed);
    for (auto& [first, second] : trace.unions) {
      for (uint32_t* item : {&first, &second})
        *item = *item % 3 == 0 ? (*item + 201) % 1002 : *item;
    }
    Partitioner bins(1000, 5, {0.1, policy});
    uint64_t reported = 0;
    for (const auto& [first, second] : trace.unions) {
      for (const Partitioner::Move& move : bins.add(first, second)) {
        reported += move.amount;
        REQUIRE(bins.bin(move.unit) == move.to);
      }
    }
    CAPTURE(seed);
    CHECK(reported > 0);
    CHECK(reported == bins.moved());
    CHECK(reported == simulate::replay(trace, {parse_policy(policy), 5}).moves());
    for (uint32_t bin = 0; bin < 5; ++bin) CHECK(bins.load(bin) == 200);
  }
}

TEST_CASE("the partitioner refuses what is wrong, and changes nothing") {
  CHECK_THROWS_AS(Partitioner(10, 0), Error);
  CHECK_THROWS_AS(Partitioner(10, 257), Error);
  CHECK_THROWS_AS(Partitioner(10, 2, {1.0, "paper"}), Error);
  CHECK_THROWS_AS(Partitioner(10, 2, {0.1, "majority"}), Error);
  Partitioner bins(4, 2);
  CHECK_THROWS_AS(bins.add(0, 4), Error);
  CHECK_THROWS_AS(bins.load(2), Error);
  bins.add(0, 1);
  bins.add(2, 3);
  CHECK(bins.add(1, 0).empty());
  CHECK_THROWS_WITH(bins.add(0, 2), doctest::Contains("CAPACITY no room was found for 2 + 2"));
  CHECK(bins.value(0) == 2);
  CHECK(bins.moved() == 0);
}

}  // namespace
}  // namespace uf

#include <doctest/doctest.h>

#include "router/commands/session.h"
#include "tests/simulation/calm_world.h"

namespace uf::test {
namespace {

using simulation::CalmWorld;

// Empty if the reply does not come.
std::optional<Reply> ask(CalmWorld& world, Router& router, const std::vector<std::string>& line) {
  const Access access;
  Session session(router, access, [] {});
  const std::vector<std::string_view> words(line.begin(), line.end());
  std::optional<Session::Response> response;
  if (world.run_until(router, [&] { return session.offer(words); }))
    world.run_until(router, [&] { return (response = session.take()).has_value(); });
  return response ? std::optional(response->reply) : std::nullopt;
}

TEST_CASE("moves between full nodes finish, though a node's answer holds one edge list at a time") {
  for (uint64_t seed = 1; seed <= 200; ++seed) {
    CAPTURE(seed);
    simulation::Random random(seed);
    std::vector<Replicas> nodes(random.between(2, 6));
    for (size_t i = 0; i < nodes.size(); ++i) nodes[i] = {fmt::format("node{}:1", i)};
    const size_t keys = 8 * nodes.size() - 1;  // Which leaves room for one.
    CalmWorld world;
    Router router(world, {.nodes = nodes,
                          .store = {.epsilon = 0.01, .reserve = 0, .keep_edges = true},
                          .tuning = {.chunk_bytes = 1}});
    REQUIRE(world.run_until(router, [&] { return router.store() != nullptr; }));
    for (size_t key = 0; key < keys; ++key)
      REQUIRE(ask(world, router, {"UF.ADD", std::to_string(key)}));
    for (int round = 0; round < 4; ++round) {
      std::vector<std::string> unions = {"UF.MUNION"};
      for (int end = 0; end < 12; ++end) unions.push_back(std::to_string(random.below(keys)));
      REQUIRE(!ask(world, router, unions).value().is_error());
      const std::optional<Reply> settled = ask(world, router, {"UF.SETTLE"});
      REQUIRE(settled);
      CHECK(settled->text == "OK");
    }
    CHECK(ask(world, router, {"UF.VERIFY"}).value().as_array().at(1).elements.empty());
  }
}

}  // namespace
}  // namespace uf::test

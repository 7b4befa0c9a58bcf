#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "tests/support/cluster.h"
#include "tests/support/recorded_load.h"

namespace uf::test {
namespace {

// The history with its last read changed to show a value that was overwritten or deleted, if any.
std::optional<History> with_stale_read(History history) {
  std::vector<Reply>& members = history.back().reply->elements.at(1).elements;
  if (members.empty()) return {};
  for (const Operation& old : history) {
    if (old.words[0] != "SET" || old.words[1] != members[0].text) continue;
    const auto outdates = [&](const Operation& later) {
      return later.words[0] == "SET" && later.words[1] == old.words[1] && later.start > old.end;
    };
    if (std::ranges::none_of(history, outdates)) continue;
    members[1] = Reply::string(old.words[2]);
    return history;
  }
  return {};
}

TEST_CASE("overlapping unions, splits, deletions and reads are linearizable while sets move") {
  constexpr int kMoves = 500;
  Words flags;
  bool keeps_edges = false;
  SUBCASE("with all keys resident") {}
  SUBCASE("with edges and forbidden pairs") { keeps_edges = true; }
  SUBCASE("with those and a small cache") {
    keeps_edges = true;
    flags = {"--memory-mib", "1"};
  }
  SUBCASE("with a cache of a few dozen keys") { flags = {"--memory-mib", "1"}; }
  const Cluster cluster(4, flags);
  RecordedLoad load({.addresses = {cluster.router.address}, .timeout = 120s}, /*clients=*/8, 0ms,
                    keeps_edges);
  // Left alone, the mover would wait until the clients have gone on to other keys.
  Client mover = cluster.client();
  const auto has_moved = [&] {
    mover.settle();
    return status_of(mover)["moves"] >= kMoves;
  };
  CHECK(eventually(has_moved, 300s));
  CHECK(load.finish() == "");
  mover.settle();
  CHECK(cluster.verify().empty());
  CHECK((cluster.status()["cache_misses"] > 0) == !flags.empty());

  int stale_reads = 0;
  for (const auto& [group, history] : load.histories()) {
    const std::optional<History> bad = with_stale_read(history);
    if (!bad) continue;
    CHECK_FALSE(is_linearizable(*bad, keeps_edges));
    if (++stale_reads == 5) break;
  }
  CHECK(stale_reads == 5);
}

}  // namespace
}  // namespace uf::test

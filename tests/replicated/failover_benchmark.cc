// Not a test: docs/replication.md gives the command that runs it.

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "tests/replicated/replicated_cluster.h"

namespace uf::test {
namespace {

using Clock = std::chrono::steady_clock;
constexpr int kKeys = 1'000'000;

void load_keys(Client& client) {
  constexpr int kKeysPerBatch = 10'000;
  for (int key = 0; key < kKeys;) {
    Client::Pairs pairs;
    for (const int end = key + kKeysPerBatch; key < end; key += 2)
      pairs.emplace_back(fmt::format("{:016}", key), fmt::format("{:016}", key + 1));
    client.unite_pairs(pairs);
  }
  client.settle();
}

// Of one client that writes all the time, until two seconds after its writes have resumed.
std::chrono::duration<double> longest_pause(const ReplicatedCluster& cluster,
                                            const std::vector<Server*>& victims) {
  Client client(cluster.client_options());
  client.set("probe", "x");
  Clock::time_point last = Clock::now();
  for (Server* victim : victims) destroy(*victim);
  Clock::duration longest{};
  for (auto end = last + 120s; Clock::now() < end;) {
    if (!error_of([&] { client.set("probe", "x"); }).empty()) continue;
    const Clock::time_point now = Clock::now();
    longest = std::max(longest, now - std::exchange(last, now));
    end = std::min(end, now + 2s);
  }
  return std::max(longest, Clock::now() - last);
}

TEST_CASE("failover benchmark" * doctest::skip()) {
  ReplicatedCluster cluster;
  Client client({.addresses = cluster.client_options().addresses});
  load_keys(client);
  const auto measure = [&](std::string_view what, const std::vector<Server*>& victims) {
    fmt::print("{:<45} {:5.2f} s\n", what, longest_pause(cluster, victims).count());
    CHECK(client.count() == kKeys + 1);
  };
  fmt::print("the longest pause in writes, with {} keys, after the loss of\n", kKeys);

  measure("a replica", {&cluster.replicas[0]});
  cluster.replicas[0].start();
  cluster.wait_until_whole();
  Server& first_leader = cluster.routers[cluster.leader()];
  measure("the leading router", {&first_leader});
  first_leader.start();
  measure("that router, etcd's leader and a replica",
          {&cluster.routers[cluster.leader()], &cluster.etcd.members[cluster.etcd.leader()],
           &cluster.replicas[1]});
}

}  // namespace
}  // namespace uf::test

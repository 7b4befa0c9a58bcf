#include <doctest/doctest.h>

#include <nlohmann/json.hpp>
#include <random>

#include "tests/support/etcd_cluster.h"

namespace uf::test {
namespace {

std::string incompressible_value(size_t seed) {
  std::mt19937 random(seed);
  std::string value(200'000, '\0');
  for (char& byte : value) byte = static_cast<char>(random());
  return value;
}

// The steps of "When etcd is full" in docs/operations.md.
void free_space(const EtcdCluster& etcd) {
  const auto status = nlohmann::json::parse(etcd.etcdctl({"get", "any-key", "-w", "json"}).out);
  for (Words step : {Words{"compact", "--physical", status["header"]["revision"].dump()},
                     Words{"defrag"}, Words{"alarm", "disarm"}}) {
    step.emplace_back("--command-timeout=60s");
    const Outcome outcome = etcd.etcdctl(step);
    REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
  }
}

TEST_CASE("a full etcd is named as the cause, and the store returns whole once it has room") {
  const EtcdCluster etcd({Host()}, {"--quota-backend-bytes", "8000000"});
  const Cluster cluster(
      1, {"--etcd", etcd.urls(), "--etcd-compact-mib", "0", "--lease-seconds", "20"});
  Client client = cluster.client();
  size_t written = 0;
  std::string error;
  while (error.empty()) {
    REQUIRE(written < 1000);
    error = error_of([&] {
      client.set(std::to_string(written), incompressible_value(written));
      ++written;
      client.settle();  // So that the journal is trimmed, and a compaction has something to free.
    });
  }
  CHECK_MESSAGE(contains(error, "it is full"), error);
  CHECK(eventually([&] { return contains(cluster.ufctl({"status"}).out, "alarm disarm"); }));

  free_space(etcd);
  REQUIRE(eventually([&] { return error_of([&] { client.set("after", "1"); }).empty(); }));
  for (size_t key = 0; key < written; ++key)
    CHECK((client.get(std::to_string(key)) == incompressible_value(key)));
  CHECK(cluster.verify().empty());
}

}  // namespace
}  // namespace uf::test

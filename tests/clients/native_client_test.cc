#include <doctest/doctest.h>

#include <csignal>
#include <nlohmann/json.hpp>

#include "tests/support/cluster.h"

namespace uf::test {
namespace {

TEST_CASE(
    "the client tells a read that timed out from a write of unknown outcome, and reconnects") {
  Cluster cluster(1);
  Client reader = cluster.client();
  Client writer = cluster.client();
  for (Client* client : {&reader, &writer}) {
    client->unite({"a", "b"});
    client->set_timeout(200ms);
  }
  cluster.router.process->signal(SIGSTOP);
  CHECK(Error::parse(error_of([&] { reader.find("a"); })).kind() == ErrorKind::kUnavailable);
  CHECK(Error::parse(error_of([&] { writer.set("a", "1"); })).kind() == ErrorKind::kUnknownOutcome);
  cluster.router.process->kill();
  cluster.router.start();
  writer.set_timeout(60s);
  CHECK(writer.unite({"c", "b"}) == "a");
}

TEST_CASE("a wrong address is named in the error, and a dead one in a list is passed over") {
  Cluster cluster(1);
  const std::string nobody = free_address();
  const auto error_at = [](const std::string& address) {
    return error_of([&] {
      Client({.addresses = {address}, .timeout = 20s, .reconnect_for = 0s}).set("k", "v");
    });
  };
  CHECK(error_at(nobody).starts_with("UNAVAILABLE cannot reach the router at " + nobody));
  CHECK(contains(error_at(cluster.nodes[0].address), "check the port"));
  CHECK(contains(error_at(cluster.resp_address), "check the port"));
  CHECK(contains(error_at("no-port"), "HOST:PORT"));
  CHECK(Client({.addresses = {nobody, cluster.router.address}}).count() == 0);
}

TEST_CASE("pipelined writes share journal entries, and an oversized request is refused unsent") {
  const Cluster cluster(2);
  Client client = cluster.client();
  Batch batch;
  for (int i = 0; i < 5000; ++i) batch.add({"SET", std::to_string(i), "v"});
  client.run(batch);
  CHECK(client.count() == 5000);
  CHECK(cluster.status()["position"] < 50);
  CHECK(
      error_of([&] { client.set("k", std::string(kMaxRequestBytes, 'v')); }).starts_with("LIMIT"));
}

}  // namespace
}  // namespace uf::test

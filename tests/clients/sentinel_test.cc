// A lone router as a Sentinel. tests/replicated has the failovers.

#include <doctest/doctest.h>

#include <algorithm>

#include "tests/clients/resp_text.h"

namespace uf::test {
namespace {

struct LoneRouter {
  Cluster cluster{1};
  std::string port = port_of(cluster.resp_address);
  RawClient client{cluster.resp_address};
};

TEST_CASE_FIXTURE(LoneRouter, "a lone router names itself as the master, in RESP2 and RESP3") {
  const Words master = {"name",   "ufstore",    "ip", "127.0.0.1",           "port", port, "flags",
                        "master", "num-slaves", "0",  "num-other-sentinels", "0"};
  check_answers(client, "SENTINEL MASTERS", "*1\r\n" + bulks("*12", master));
  check_answers(client, "sentinel get-master-addr-by-name ufstore",
                bulks("*2", {"127.0.0.1", port}));
  for (const std::string list : {"SENTINELS", "REPLICAS", "SLAVES"})
    check_answers(client, "SENTINEL " + list + " ufstore", "*0\r\n");
  check_answers(client, "ROLE", bulks("*3", {"master"}) + ":0\r\n*0\r\n");
  client.ask("HELLO 3");
  check_answers(client, "SENTINEL MASTER ufstore", bulks("%6", master));
}

TEST_CASE_FIXTURE(LoneRouter, "a Sentinel request that cannot be met says what would be") {
  check_answers(client, "SENTINEL GET-MASTER-ADDR-BY-NAME mymaster", "$-1\r\n");
  CHECK(contains(client.ask("SENTINEL MASTER mymaster"), "the service is ufstore"));
  CHECK(contains(client.ask("SENTINEL FAILOVER ufstore"), "SENTINEL takes MASTERS"));
  CHECK(contains(client.ask("SENTINEL MASTER"), "SENTINEL takes MASTERS"));
  Client native = cluster.client();
  CHECK(contains(error_of([&] { native.call({"SUBSCRIBE", "a", "b"}).check(); }), "RESP port"));
}

TEST_CASE_FIXTURE(LoneRouter, "a RESP2 subscriber can only ping until it has unsubscribed") {
  check_answers(client, "SUBSCRIBE a b a",
                bulks("*3", {"subscribe", "a"}) + ":1\r\n" + bulks("*3", {"subscribe", "b"}) +
                    ":2\r\n" + bulks("*3", {"subscribe", "a"}) + ":2\r\n");
  check_answers(client, "PSUBSCRIBE *", bulks("*3", {"psubscribe", "*"}) + ":3\r\n");
  check_answers(client, "PING\r\nPING x", bulks("*2", {"pong", ""}) + bulks("*2", {"pong", "x"}));
  CHECK(contains(client.ask("GET key"), "not allowed while subscribed"));
  check_answers(
      client, "UNSUBSCRIBE",
      bulks("*3", {"unsubscribe", "a"}) + ":2\r\n" + bulks("*3", {"unsubscribe", "b"}) + ":1\r\n");
  check_answers(client, "UNSUBSCRIBE", bulks("*3", {"unsubscribe"}) + "$-1\r\n:1\r\n");
  check_answers(client, "PUNSUBSCRIBE *", bulks("*3", {"punsubscribe", "*"}) + ":0\r\n");
  check_answers(client, "PING\r\nGET key", "+PONG\r\n$-1\r\n");
}

TEST_CASE_FIXTURE(LoneRouter, "a RESP3 subscriber gets pushes, and can send any command") {
  client.ask("HELLO 3");
  check_answers(client, "SUBSCRIBE a", bulks(">3", {"subscribe", "a"}) + ":1\r\n");
  check_answers(client, "PING\r\nSET key value", "+PONG\r\n+OK\r\n");
  check_answers(client, "PUNSUBSCRIBE", bulks(">3", {"punsubscribe"}) + "_\r\n:1\r\n");
}

TEST_CASE_FIXTURE(LoneRouter, "subscriptions are limited, and a refused request adds none") {
  std::string names;
  for (int i = 0; i < 64; ++i) names += fmt::format(" channel-{}", i);
  CHECK(client.ask("SUBSCRIBE " + std::string(257, 'x')).starts_with("-LIMIT"));
  CHECK(client.ask("UNSUBSCRIBE more" + names).starts_with("-LIMIT"));
  check_answers(client, "SUBSCRIBE a", bulks("*3", {"subscribe", "a"}) + ":1\r\n");
  CHECK(contains(client.ask("PSUBSCRIBE" + names), "at most 64 subscriptions"));
  check_answers(client, "UNSUBSCRIBE", bulks("*3", {"unsubscribe", "a"}) + ":0\r\n");
}

TEST_CASE("a subscriber waits for something, so it is not closed as idle") {
  const Cluster cluster(1, {"--idle-seconds", "2"});
  const RawClient subscriber(cluster.resp_address);
  check_answers(subscriber, "SUBSCRIBE a", bulks("*3", {"subscribe", "a"}) + ":1\r\n");
  CHECK(RawClient(cluster.resp_address).receive_all().empty());
  check_answers(subscriber, "UNSUBSCRIBE", bulks("*3", {"unsubscribe", "a"}) + ":0\r\n");
  CHECK(subscriber.receive_all().empty());
}

TEST_CASE("a lone router that listens everywhere names the address that the client came to") {
  const Scratch files;
  const Words secret = {"--secret-file", files.write("secret", "the-secret-that-writes")};
  Cluster cluster(1, secret, secret);
  const std::string port = port_of(cluster.resp_address);
  cluster.router.process->stop();
  std::ranges::replace(cluster.router.command, cluster.resp_address, "0.0.0.0:" + port);
  cluster.router.start();
  for (const std::string host : {"127.0.0.1", "127.0.0.2"}) {
    CHECK(run({"redis-cli", "-h", host, "-p", port, "-a", "the-secret-that-writes", "SENTINEL",
               "GET-MASTER-ADDR-BY-NAME", "ufstore"})
              .out == fmt::format("{}\n{}\n", host, port));
  }
}

TEST_CASE("a Sentinel needs either secret") {
  const Scratch files;
  const Words secret = {"--secret-file", files.write("secret", "the-secret-that-writes")};
  const Cluster cluster(
      1, {secret[0], secret[1], "--read-secret-file", files.write("read", "the-secret-that-reads")},
      secret);
  for (const std::string shown : {"the-secret-that-writes", "the-secret-that-reads"}) {
    const RawClient client(cluster.resp_address);
    for (const char* command : {"SENTINEL MASTERS", "ROLE", "SUBSCRIBE a"})
      CHECK(client.ask(command).starts_with("-NOAUTH"));
    check_answers(client, "AUTH " + shown, "+OK\r\n");
    CHECK(contains(client.ask("SENTINEL MASTERS"), port_of(cluster.resp_address)));
  }
}

}  // namespace
}  // namespace uf::test

#include <doctest/doctest.h>

#include "tests/clients/node_script.h"
#include "tests/support/raw_client.h"

namespace uf::test {
namespace {

struct RedisFacing {
  Outcome redis_cli(Words words, std::string_view input = {}) const {
    words.insert(words.begin(), {"redis-cli", "-h", "127.0.0.1", "-p", port});
    return run(words, input);
  }

  Outcome node(const std::string& script) const {
    return run({"node", node_script(cluster.files, script), port});
  }

  Outcome python(const std::string& script) const {
    return run({"/usr/bin/python3", source_directory() / script, port});
  }

  Cluster cluster{3, {"--deny-placeholders"}};
  std::string port = port_of(cluster.resp_address);
};

void check_prints(const Outcome& outcome, const std::string& expected) {
  INFO(outcome.err);
  CHECK(outcome.status == 0);
  CHECK(outcome.out == expected);
}

TEST_CASE_FIXTURE(RedisFacing, "redis-cli works in RESP2, in RESP3 and with --pipe") {
  check_prints(redis_cli({"uf.union", "a", "b"}), "a\n");
  check_prints(redis_cli({"-3", "--no-raw", "UF.MFIND", "b", "nobody"}), "1) \"a\"\n2) (nil)\n");
  CHECK(contains(redis_cli({"-3", "--no-raw", "UF.DESCRIBE", "b"}).out, "\"size\" => (integer) 2"));
  check_prints(redis_cli({}, "MULTI\nSET k v\nDISCARD\nNOSUCH\nEXISTS k\n"),
               "OK\nQUEUED\nOK\nERR unknown command \"NOSUCH\"\n\n0\n");

  std::string commands = "SET \"with space\" 'it\\'s'\r\nSET hex \"\\x41\\n\"\n";
  for (int i = 0; i < 20'000; ++i)
    commands += "UF.UNION g" + std::to_string(i % 100) + " k" + std::to_string(i) + "\r\n";
  CHECK(contains(redis_cli({"--pipe"}, commands).out, "errors: 0, replies: 20002"));
  Client client = cluster.client();
  CHECK(client.get("with space") == "it's");
  CHECK(client.get("hex") == "A\n");
  CHECK(client.size("g7") == 201);
}

TEST_CASE_FIXTURE(RedisFacing, "redis-benchmark runs without an error or a warning") {
  const Outcome outcome = run({"redis-benchmark", "-h", "127.0.0.1", "-p", port, "-n", "3000", "-t",
                               "ping,set,get,mset", "--csv"});
  CHECK(outcome.status == 0);
  CHECK(outcome.err.empty());
  for (const char* test : {"PING_INLINE", "PING_MBULK", "\"SET", "GET", "MSET"})
    CHECK(contains(outcome.out, test));
  CHECK(cluster.client().get("key:__rand_int__").value_or("").size() == 3);
}

TEST_CASE_FIXTURE(RedisFacing, "redis-py, node-redis and ioredis work on their default settings") {
  check_prints(python("tests/clients/python_client.py"), "done\n");
  check_prints(node("tests/clients/node_clients.mjs"), "done\n");
  CHECK(cluster.verify().empty());
}

TEST_CASE_FIXTURE(RedisFacing, "redis-py gets all of a pipeline whose replies fit no buffer") {
  check_prints(python("tests/clients/long_pipeline.py"), "200000 values\n");
}

TEST_CASE_FIXTURE(RedisFacing, "a pipeline beyond the budget gets errors for what was not run") {
  check_prints(python("tests/clients/endless_pipeline.py"), "done\n");
  CHECK(contains(cluster.router.process->err(), "\"greedy\": not run"));
  CHECK(contains(cluster.ufctl({"refusals"}).out, "send shorter pipelines"));
}

TEST_CASE_FIXTURE(RedisFacing, "a command waits for a router that is starting, but not forever") {
  cluster.client().set("key", "value");
  cluster.stop_all();
  cluster.router.launch();
  REQUIRE(eventually([&] { return redis_cli({"PING"}).out == "PONG\n"; }));
  const RawClient client(cluster.resp_address);
  CHECK(client.ask("GET key").starts_with("-UNAVAILABLE the router is not ready"));

  // The PONG shows that the router has read the GET while it could not serve.
  CHECK(client.ask("PING\r\nGET key") == "+PONG\r\n");
  for (Server& node : cluster.nodes) node.launch();
  CHECK(client.receive() == "$5\r\nvalue\r\n");
}

TEST_CASE_FIXTURE(RedisFacing, "the API page's examples run") {
  const std::string page = read_file(source_directory() / "docs/api.md");
  for (const char* example : {"client.cc", "client.py", "client.mjs"}) {
    CHECK_MESSAGE(contains(page, read_file(source_directory() / "tools/examples" / example)),
                  example);
  }
  check_prints(run({program("example-client"), cluster.router.address}),
               "ann@example.com Ann\nuser:17 -\n");
  cluster.client().erase({"ann@example.com", "user:17"});
  check_prints(python("tools/examples/client.py"), "ann@example.com\n");
  cluster.client().erase({"ann@example.com", "user:17"});
  check_prints(node("tools/examples/client.mjs"), "ann@example.com\n");
}

}  // namespace
}  // namespace uf::test

#include <doctest/doctest.h>

#include "tests/operations/operating.h"
#include "tests/support/certificates.h"

namespace uf::test {
namespace {

const std::string kSecret = "full:secret-1";
const std::string kReadSecret = "read-secret-2";
const std::string kWrongSecret = "wrong-secret-3";

Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::string redis(const Cluster& cluster, const Words& words) {
  const Outcome outcome =
      run(Words{"redis-cli", "--no-auth-warning", "-p", port_of(cluster.resp_address)} + words);
  return outcome.out + outcome.err;
}

std::string error_with(const Cluster& cluster, ClientOptions options,
                       std::initializer_list<std::string_view> words) {
  if (options.addresses == ClientOptions().addresses) options.addresses = {cluster.router.address};
  options.reconnect_for = {};
  return error_of([&] { Client(options).call(words); });
}

TEST_CASE("every listener refuses a missing or wrong secret, and none logs one") {
  const Scratch files;
  const Words full = {"--secret-file", files.write("full", kSecret + "\n")};
  const Words reading = {"--secret-file", files.write("read", kReadSecret + "\n")};
  const Words flags = full + Words{"--read-secret-file", reading[1]};
  Cluster cluster(2, flags, flags);
  std::string logs;
  output_of(cluster.ufctl(full + Words{"set", "a", "1"}));

  for (const std::string& secret : {std::string(), kWrongSecret, kSecret + "x"}) {
    for (const char* command : {"UF.STATUS", "DBSIZE", "PING"})
      CHECK(error_with(cluster, {.secret = secret}, {command}).starts_with("NOAUTH"));
    CHECK(contains(redis(cluster, {"-a", secret, "GET", "a"}), "NOAUTH"));
    CHECK(!contains(redis(cluster, {"HELLO", "3", "AUTH", "default", secret}), "proto"));
    for (const char* path : {"/", "/metrics", "/api/status", "/api/sets", "/api/key?key=a"}) {
      CHECK(fetch(cluster.http_address + path,
                  secret.empty() ? Words{} : Words{"--user", "me:" + secret})
                .status == 401);
    }
    CHECK(fetch(cluster.http_address + "/metrics", {"--oauth2-bearer", secret + "?"}).status ==
          401);
  }
  CHECK(fetch(cluster.http_address + "/healthz").body == "ok\n");
  CHECK(fetch(cluster.http_address + "/readyz").body == "ok\n");
  for (const std::string& secret : {kSecret, kReadSecret}) {
    CHECK(error_with(cluster, {.secret = secret}, {"GET", "a"}) == "");
    CHECK(redis(cluster, {"-a", secret, "GET", "a"}) == "1\n");
    CHECK(contains(redis(cluster, {"HELLO", "3", "AUTH", "default", secret}), "proto"));
    CHECK(fetch(cluster.http_address + "/metrics", {"--user", "me:" + secret}).status == 200);
    CHECK(fetch(cluster.http_address + "/metrics", {"--oauth2-bearer", secret}).status == 200);
  }

  for (const Words& write : std::vector<Words>{{"SET", "a", "2"},
                                               {"MSET", "a", "2"},
                                               {"DEL", "a"},
                                               {"UF.UNION", "a", "b"},
                                               {"UF.MUNION", "a", "b"},
                                               {"UF.ADD", "b"},
                                               {"UF.SPLIT", "a"},
                                               {"UF.INDEX.SET", "a", "b"},
                                               {"UF.REBALANCE"},
                                               {"UF.NODE", "DRAIN", "0"},
                                               {"UF.CONFIG", "SET", "reserve", "1"}}) {
    CHECK(redis(cluster, Words{"-a", kReadSecret} + write).starts_with("DENIED"));
  }
  Client reader({.addresses = {cluster.router.address}, .secret = kReadSecret});
  CHECK(error_of([&] { reader.run_atomically(Batch().add({"DEL", "a"})); }).starts_with("DENIED"));
  CHECK(error_of([&] { reader.set("a", "2"); }).starts_with("DENIED"));
  CHECK(reader.get("a") == "1");
  output_of(cluster.ufctl(reading + Words{"backup", files.path("backup")}));
  logs += cluster.ufctl(reading + Words{"refusals"}).out +
          cluster.ufctl(reading + Words{"status", "--json"}).out;

  // A node takes orders only from a router with the full secret.
  cluster.router.process->stop();
  logs += cluster.router.process->out() + cluster.router.process->err();
  for (const std::string& secret : {std::string(), kWrongSecret, kReadSecret}) {
    Process stranger({"env", "UF_SECRET=" + secret, program("uf-router"), "--data",
                      cluster.router.directory, "--listen", free_address(), "--resp", "off",
                      "--http", "off"});
    CHECK(eventually([&] { return contains(stranger.err(), "secret"); }));
    CHECK(stranger.out() == "");
    logs += stranger.err();
  }
  for (const Server& node : cluster.nodes) logs += node.process->out() + node.process->err();
  for (const std::string& secret : {kSecret, kReadSecret, kWrongSecret}) {
    CHECK(!contains(logs, secret));
    CHECK(run({"grep", "-r", secret, cluster.files.path(), files.path("backup")}).status == 1);
  }
}

TEST_CASE("no server listens beyond loopback without a secret") {
  const Scratch files;
  const auto refuses = [&](const char* name, const Words& flags) {
    const Outcome outcome =
        Process(Words{program(name), "--data", files.path(name)} + flags).wait(60s);
    return outcome.status == 1 && contains(outcome.err, "--insecure");
  };
  const std::string open = "0.0.0.0:0";
  const Words nodes = {"--nodes", free_address()};
  CHECK(refuses("uf-storenode", {"--listen", open}));
  CHECK(refuses("uf-router", nodes + Words{"--listen", open, "--resp", "off", "--http", "off"}));
  CHECK(refuses("uf-router",
                nodes + Words{"--listen", free_address(), "--resp", open, "--http", "off"}));
  CHECK(refuses("uf-router",
                nodes + Words{"--listen", free_address(), "--resp", "off", "--http", open}));
}

TEST_CASE("TLS covers every listener and the nodes' links, with names verified") {
  const Scratch files;
  const Certificate authority = make_certificate(files, "ca");
  const Certificate other = make_certificate(files, "other-ca");
  const std::string ca = authority.file;
  const Words served = make_certificate(files, "host", {&authority, "IP:127.0.0.1"}).server_flags();
  Cluster cluster(1, served + Words{"--tls-ca", ca}, served);
  const std::string by_name = "localhost:" + port_of(cluster.router.address);
  const std::string site = "https://" + cluster.http_address + "/metrics";

  output_of(cluster.ufctl({"--tls-ca", ca, "set", "a", "1"}));
  CHECK(redis(cluster, {"--tls", "--cacert", ca, "GET", "a"}) == "1\n");
  CHECK(fetch(site, {"--cacert", ca}).status == 200);

  CHECK(error_with(cluster, {}, {"PING"}) != "");
  CHECK(redis(cluster, {"GET", "a"}) != "1\n");
  CHECK(fetch("http://" + cluster.http_address + "/healthz").status == 0);
  CHECK(contains(error_with(cluster, {.tls_ca_file = other.file}, {"PING"}), "certificate"));
  CHECK(contains(error_with(cluster, {.addresses = {by_name}, .tls_ca_file = ca}, {"PING"}),
                 "certificate"));

  const auto add = [&](const Words& node_flags, const std::string& host) {
    Server& node = cluster.nodes.emplace_back(cluster.make_node(node_flags));
    node.start();
    return cluster.ufctl({"--tls-ca", ca, "node", "add", host + ':' + port_of(node.address)});
  };
  const Words named =
      make_certificate(files, "named", {&authority, "DNS:localhost"}).server_flags();
  CHECK(contains(add(named, "127.0.0.1").err, "certificate"));
  CHECK(contains(add(served, "localhost").err, "certificate"));
  CHECK(add({}, "127.0.0.1").status == 1);
  output_of(add(named, "localhost"));
  output_of(cluster.ufctl({"--tls-ca", ca, "verify"}));
}

}  // namespace
}  // namespace uf::test

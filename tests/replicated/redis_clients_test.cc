// Plain Redis clients know nothing of leaders. They find a new one only by connecting again.

#include <doctest/doctest.h>
#include <fmt/core.h>

#include "tests/replicated/two_routers.h"

namespace uf::test {
namespace {

TEST_CASE_FIXTURE(TwoRouters, "a deposed leader closes its Redis clients' connections") {
  const RawClient idle(cluster.resp_address);
  CHECK(idle.ask("SET key value") == "+OK\r\n");
  const RawClient blocked(cluster.resp_address);
  CHECK(blocked.ask("PING\r\nUF.CHANGES 0 BLOCK 0") == "+PONG\r\n");
  depose_leader();
  CHECK(idle.receive_all().empty());
  CHECK(blocked.receive_all().starts_with("-UNAVAILABLE"));
}

TEST_CASE_FIXTURE(TwoRouters, "a standby says what it is, and closes after turning a client away") {
  const RawClient at_leader(cluster.resp_address);
  CHECK(contains(at_leader.ask("HELLO"), "master"));
  CHECK(contains(at_leader.ask("INFO"), "role:master"));
  const RawClient at_standby(standby_resp);
  CHECK(contains(at_standby.ask("HELLO"), "replica"));
  CHECK(contains(at_standby.ask("INFO"), "role:slave"));
  CHECK(at_standby.ask("GET key").starts_with("-NOTLEADER"));
  CHECK(at_standby.receive_all().empty());
}

TEST_CASE_FIXTURE(TwoRouters, "redis-py behind HAProxy goes on writing after a failover") {
  const std::string front = free_address();
  const std::string config = cluster.files.write(
      "haproxy.cfg", fmt::format(R"(
global
  maxconn 100
listen ufstore
  bind {}
  timeout connect 1m
  timeout client 1h
  timeout server 1h
  option httpchk /readyz
  server first {} check port {}
  server second {} check port {}
)",
                                 front, cluster.resp_address, port_of(cluster.http_address),
                                 standby_resp, port_of(standby_http)));
  const Process balancer({"/usr/sbin/haproxy", "-f", config});
  Process writer({"/usr/bin/python3", source_directory() / "tests/replicated/balanced_client.py",
                  port_of(front)});
  writer.wait_until_ready();
  depose_leader();
  CHECK(RawClient(standby_resp).ask("SET stop now") == "+OK\r\n");
  const Outcome outcome = writer.wait();
  CHECK_MESSAGE(outcome.status == 0, outcome.err);
}

}  // namespace
}  // namespace uf::test

// What routers say as Sentinels while the lead changes hands.

#include <doctest/doctest.h>

#include "tests/clients/resp_text.h"
#include "tests/replicated/two_routers.h"

namespace uf::test {
namespace {

const std::string kAskForLeader = "SENTINEL GET-MASTER-ADDR-BY-NAME ufstore";
const std::string kNoLeader = "$-1\r\n";

std::string naming(const std::string& address) {
  return bulks("*2", {"127.0.0.1", port_of(address)});
}

TEST_CASE_FIXTURE(TwoRouters, "both routers name the leader, and tell subscribers of the next") {
  const std::string old_port = port_of(cluster.resp_address);
  const RawClient at_leader(cluster.resp_address);
  const RawClient at_standby(standby_resp);
  check_answers(at_leader, kAskForLeader, naming(cluster.resp_address));
  check_answers(at_standby, kAskForLeader, naming(cluster.resp_address));
  check_answers(at_standby, "SENTINEL SENTINELS ufstore",
                "*1\r\n" + bulks("*8", {"name", cluster.resp_address, "ip", "127.0.0.1", "port",
                                        old_port, "flags", "sentinel"}));
  check_answers(
      at_standby, "ROLE",
      bulks("*5", {"slave", "127.0.0.1"}) + ":" + old_port + "\r\n" + bulk("connected") + ":0\r\n");

  at_leader.ask("SUBSCRIBE +switch-master");
  at_standby.ask("HELLO 3");
  at_standby.ask("PSUBSCRIBE +s*");
  depose_leader();
  const std::string change =
      fmt::format("ufstore 127.0.0.1 {} 127.0.0.1 {}", old_port, port_of(standby_resp));
  check_receives(at_leader, bulks("*3", {"message", "+switch-master", change}));
  check_receives(at_standby, bulks(">4", {"pmessage", "+s*", "+sdown",
                                          "master ufstore 127.0.0.1 " + old_port}) +
                                 bulks(">4", {"pmessage", "+s*", "+switch-master", change}));
  check_answers(at_standby, kAskForLeader, naming(standby_resp));
  check_answers(RawClient(cluster.resp_address), kAskForLeader, naming(standby_resp));
}

TEST_CASE_FIXTURE(TwoRouters, "a leader that wakes from a pause does not name itself") {
  const RawClient asks_leader(cluster.resp_address);
  const RawClient asks_role(cluster.resp_address);
  const RawClient asks_info(cluster.resp_address);
  for (const RawClient* client : {&asks_leader, &asks_role, &asks_info}) client->ask("PING");
  pause_leader();
  // Either would soon tell it that it was deposed, and it must not depend on being told.
  etcd.members[0].process->signal(SIGSTOP);
  cluster.nodes[0].process->signal(SIGSTOP);
  asks_leader.send(kAskForLeader + "\r\n");
  asks_role.send("ROLE\r\n");
  asks_info.send("INFO\r\n");
  resume_old_leader();
  check_receives(asks_leader, kNoLeader);
  CHECK(asks_role.receive().starts_with(bulks("*5", {"slave"})));
  CHECK(contains(asks_info.receive(), "role:slave"));
}

TEST_CASE_FIXTURE(TwoRouters, "routers that are cut off from etcd name no leader") {
  etcd.members[0].process->signal(SIGSTOP);
  REQUIRE(eventually([&] { return RawClient(standby_resp).ask(kAskForLeader) == kNoLeader; }));
  check_answers(RawClient(cluster.resp_address), kAskForLeader, kNoLeader);
  const RawClient at_standby(standby_resp);
  check_answers(at_standby, "SENTINEL MASTERS", "*0\r\n");
  CHECK(at_standby.ask("SENTINEL MASTER ufstore").starts_with("-UNAVAILABLE"));
}

}  // namespace
}  // namespace uf::test

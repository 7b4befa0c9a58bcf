// What the journal makes of a real etcd's errors and limits.

#include <doctest/doctest.h>

#include <climits>

#include "router/etcd/etcd_client.h"
#include "tests/journal/byte_relay.h"
#include "tests/journal/driven_journal.h"

namespace uf::test {
namespace {

// Why the journal stands by, once it has tried to lead.
std::string obstacle_at(const std::string& urls) {
  DrivenJournal journal(etcd_journal_with(options_for(urls)));
  journal.wait_until([&] { return !journal.reason.empty(); });
  return journal.reason;
}

void check_obstacle(const std::string& urls, std::string_view expected) {
  std::string obstacle;  // On a busy machine, the first may be that etcd was slow.
  eventually([&] { return contains(obstacle = obstacle_at(urls), expected); }, 30s);
  CHECK_MESSAGE(contains(obstacle, expected), obstacle);
}

TEST_CASE("an error that only says a thing is done already is no failure") {
  const EtcdCluster etcd;
  EtcdClient client(options_for(etcd.urls()), 30s);
  const EtcdClient::Lease lease = client.grant(600s);
  const auto revision = client.commit({.puts = {{"key", "value"}}, .else_get = "key"}).revision;
  for (int times = 0; times < 2; ++times) {
    CHECK(error_of([&] { client.compact(revision); }) == "");
    CHECK(error_of([&] { client.revoke(lease); }) == "");
  }
  CHECK_FALSE(client.renew(lease));
  CHECK(client.commit({.puts = {{"key", "value", lease}}, .else_get = "key"}).revision == 0);
}

TEST_CASE("a compaction that is slow or never answered costs neither an append nor the lead") {
  const EtcdCluster etcd;
  ByteRelay relay(etcd.urls());
  EtcdOptions options = options_for(relay.url());
  options.lease = 10s;
  options.compact_bytes = 1;
  int tries = 2;
  SUBCASE("slow, so that the second try finds it done") { relay.compactions_to_hold = 1; }
  SUBCASE("never answered") {
    relay.compactions_to_hold = INT_MAX;
    tries = 10;  // More than fit into the time after which one is given up.
  }
  DrivenJournal journal(etcd_journal_with(options));
  Position position = 0;
  const auto append = [&] {
    ++position;
    REQUIRE(journal.append(make_records(position, position)));
  };
  REQUIRE(eventually([&] {
    append();
    return relay.compactions >= tries;
  }));
  append();
}

TEST_CASE("no reply of etcd's has more than the 4 MiB that versions before 3.4.17 allow") {
  const EtcdCluster etcd;
  const Records records = make_records(1, 1, 9 << 20);
  REQUIRE(DrivenJournal(etcd_journal_with(options_for(etcd.urls()))).append(records));
  ByteRelay relay(etcd.urls());
  CHECK(DrivenJournal(etcd_journal_with(options_for(relay.url()))).opened().records == records);
  CHECK(relay.largest_reply_bytes > 1 << 20);
  CHECK(relay.largest_reply_bytes < 4 << 20);
}

TEST_CASE("an append that is over one of etcd's limits names the flag") {
  Words flag = {"--max-request-bytes", "100000"};
  size_t entry_bytes = 200'000;
  SUBCASE("a little too large") {}
  SUBCASE("so large that gRPC refuses it") { entry_bytes = 1'000'000; }
  SUBCASE("too many pieces") {
    flag = {"--max-txn-ops", "3"};
    entry_bytes = 1'000'000;
  }
  const EtcdCluster etcd({Host()}, flag);
  EtcdOptions options = options_for(etcd.urls());
  options.lease = 20s;
  DrivenJournal journal(etcd_journal_with(options));
  REQUIRE_FALSE(journal.append(make_records(1, 1, entry_bytes)));
  CHECK_MESSAGE(contains(*journal.loss, flag[0]), *journal.loss);
  CHECK_FALSE(journal.loss_is_permanent);
}

TEST_CASE("an etcd that wants a user says so") {
  const EtcdCluster etcd;
  etcd.etcdctl({"user", "add", "root:password"});
  etcd.etcdctl({"user", "grant-role", "root", "root"});
  REQUIRE(etcd.etcdctl({"auth", "enable"}).status == 0);
  check_obstacle(etcd.urls(), "users and roles are not supported");
}

TEST_CASE("an etcd without its gateway says so") {
  const EtcdCluster etcd({Host()}, {"--enable-grpc-gateway=false"});
  check_obstacle(etcd.urls(), "enable-grpc-gateway");
}

TEST_CASE("a member without a quorum is quoted, also in a streaming call") {
  const EtcdCluster etcd({Host(), Host()});
  etcd.members[1].process->kill();
  check_obstacle(etcd.members[0].address, "etcdserver: no leader");
  EtcdClient client(options_for(etcd.members[0].address), 0s);
  CHECK(eventually([&] { return contains(error_of([&] { client.renew(1); }), "no leader"); }));
}

}  // namespace
}  // namespace uf::test

#include <doctest/doctest.h>

#include <algorithm>
#include <csignal>

#include "tests/journal/driven_journal.h"
#include "tests/support/certificates.h"

namespace uf::test {
namespace {

size_t count_keys(const EtcdCluster& etcd, const std::string& prefix) {
  return std::ranges::count(etcd.etcdctl({"get", "--prefix", "--keys-only", prefix}).out, '\n') / 2;
}

TEST_CASE("a standby names the leader, and takes over as soon as that one closes") {
  const EtcdCluster etcd;
  EtcdOptions options = options_for(etcd.urls(), "first:1");
  options.resp_address = "first:2";
  std::optional<DrivenJournal> first(etcd_journal_with(options));
  CHECK(first->append(make_records(1, 3)));
  const Epoch epoch = first->opened().epoch;

  DrivenJournal second(etcd_journal_with(options_for(etcd.urls(), "second:1")));
  second.wait_until([&] { return second.leader == "first:1"; });
  CHECK(contains(second.reason, "first:2"));

  options.prefix += "/other";
  CHECK(DrivenJournal(etcd_journal_with(options)).opened().records.empty());

  first.reset();
  CHECK(second.opened().records == make_records(1, 3));
  CHECK(second.opened().epoch > epoch);
}

TEST_CASE("a deposed leader can neither append nor confirm, even before another has written") {
  const EtcdCluster etcd;
  const auto make = etcd_journal_with(options_for(etcd.urls()));
  for (const Records& records : {make_records(1, 1), Records()}) {
    DrivenJournal deposed(make);
    CHECK(deposed.opened().records.empty());
    etcd.etcdctl({"del", "/ufstore:leader"});
    CHECK_FALSE(deposed.append(records));
    CHECK(contains(*deposed.loss, "no longer leads"));
    CHECK_FALSE(deposed.loss_is_permanent);
  }
}

TEST_CASE("appends go on past a member that is dead or silent") {
  const EtcdCluster etcd({Host(), Host(), Host()});
  const auto make = etcd_journal_with(options_for("http://" + free_address() + "," + etcd.urls()));
  {
    DrivenJournal journal(make);
    CHECK(journal.append(make_records(1, 1)));
    etcd.members[0].process->signal(SIGSTOP);
    CHECK(journal.append(make_records(2, 2)));
  }
  CHECK(DrivenJournal(make).opened().records == make_records(1, 2));
}

TEST_CASE("etcd stays small: tiny appends share keys, and trimmed bytes are compacted away") {
  // With a quota that the large appends would overrun without compaction.
  const EtcdCluster etcd({Host()},
                         {"--quota-backend-bytes", "8000000", "--backend-batch-limit", "1"});
  EtcdOptions options = options_for(etcd.urls());
  options.compact_bytes = 1 << 20;
  DrivenJournal journal(etcd_journal_with(options));
  Position position = 1;
  for (; position <= 200; ++position) REQUIRE(journal.append(make_records(position, position)));
  CHECK(count_keys(etcd, "/ufstore:entries") < 20);
  for (; position <= 250; ++position) {
    REQUIRE(journal.append(make_records(position, position, 200'000)));
    journal.trim(position, position);
  }
  CHECK(count_keys(etcd, "/ufstore:entries") == 1);
}

TEST_CASE("a journal that is newer or damaged is refused for good") {
  const EtcdCluster etcd;
  const auto refusal_after = [&](const std::string& prefix, const Words& change) {
    EtcdOptions options = options_for(etcd.urls());
    options.prefix = prefix;
    CHECK(DrivenJournal(etcd_journal_with(options)).append(make_records(1, 1, 600'000)));
    REQUIRE(etcd.etcdctl(change).status == 0);
    DrivenJournal journal(etcd_journal_with(options));
    journal.wait_until([&] { return journal.loss.has_value(); });
    CHECK(journal.loss_is_permanent);
    return *journal.loss;
  };
  CHECK(contains(refusal_after("a", {"put", "a:head", "\x02"}), "upgrade ufstore"));
  CHECK(contains(refusal_after("b", {"put", "b:leader", "2"}), "upgrade ufstore"));
  CHECK(contains(refusal_after("c", {"del", "c:head"}), "damaged"));
  CHECK(contains(refusal_after("d", {"del", "--prefix", "d:entries"}), "damaged"));
  CHECK(contains(refusal_after("e", {"del", "e:entries:0000000000000001:00000001"}), "damaged"));
}

TEST_CASE("with TLS, the router and etcd each prove who they are") {
  const Scratch files;
  const auto [certificate, key] = make_certificate(files, "ours", {.host = "IP:127.0.0.1"});
  const EtcdCluster etcd({Host()},
                         {"--cert-file", certificate, "--key-file", key, "--trusted-ca-file",
                          certificate, "--client-cert-auth"},
                         {"--cacert", certificate, "--cert", certificate, "--key", key});
  EtcdOptions options = options_for(etcd.urls());
  options.ca_file = options.certificate_file = certificate;
  options.key_file = key;
  CHECK(DrivenJournal(etcd_journal_with(options)).append(make_records(1, 2)));

  std::string complaint = "--etcd-ca";
  SUBCASE("another authority") { options.ca_file = make_certificate(files, "theirs").file; }
  SUBCASE("another host name") { options.urls = {"https://localhost:" + port_of(etcd.urls())}; }
  SUBCASE("no client certificate") {
    options.certificate_file = options.key_file = "";
    complaint = "--etcd-cert";
  }
  DrivenJournal refused(etcd_journal_with(options));
  refused.wait_until([&] { return contains(refused.reason, complaint); });
}

}  // namespace
}  // namespace uf::test

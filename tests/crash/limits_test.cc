// A client that is too large, too many, idle or slow costs bounded memory and delays no one else.

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <csignal>
#include <deque>
#include <nlohmann/json.hpp>

#include "libuf/wire/frame.h"
#include "tests/support/raw_client.h"

namespace uf::test {
namespace {

std::string header_of(FrameKind kind, size_t bytes) {
  std::string header;
  put_frame_header(header, kind, bytes);
  return header;
}

uint64_t resident_mib(const Server& server) {
  const std::string status = read_file(fmt::format("/proc/{}/status", server.process->id()));
  return std::stoull(status.substr(status.find("VmRSS:") + 6)) >> 10;
}

std::string repeated(std::string_view text, size_t times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

void check_logged_and_counted(const Cluster& cluster, std::string_view refusal) {
  CHECK(contains(cluster.router.process->err(), refusal));
  CHECK(contains(cluster.ufctl({"refusals"}).out, refusal));
}

}  // namespace

TEST_CASE("an oversized or foreign frame is refused by its header alone") {
  const Cluster cluster(1);
  const std::string& node = cluster.nodes[0].address;
  const std::string& router = cluster.router.address;
  const auto answer = [](const std::string& address, const std::string& request) {
    const RawClient client(address);
    client.send(request);
    return client.receive_all();
  };
  CHECK(contains(answer(router, header_of(FrameKind::kClient, 65 << 20)), "over the limit"));
  CHECK(contains(answer(node, header_of(FrameKind::kNode, UINT32_MAX)), "over the limit"));
  CHECK(contains(answer(cluster.resp_address, "*1\r\n$99999999\r\n"), "-LIMIT"));
  CHECK(contains(answer(cluster.resp_address, "*99999999\r\n"), "-LIMIT"));
  CHECK(contains(cluster.router.process->err(), "a request has at most"));
  CHECK(contains(answer(router, "PING\r\n"), "check the port"));
  CHECK(contains(answer(node, header_of(FrameKind::kClient, 8)), "check the port"));
  CHECK(contains(answer(router, header_of(FrameKind::kClient, 8) + "garbage!"), "damaged"));
  CHECK(cluster.verify().empty());
}

TEST_CASE("a connection beyond the limit is told so, and a place that is freed can be used") {
  const Cluster cluster(1, {"--max-connections", "4"});
  std::deque<RawClient> clients;
  const auto is_served = [&] {
    clients.emplace_back(cluster.resp_address).send("PING\r\n");
    const std::string reply = clients.back().receive();
    if (reply == "+PONG\r\n") return true;
    CHECK(reply.starts_with("-LIMIT the router has its limit of 4 connections"));
    clients.pop_back();
    return false;
  };
  for (int i = 0; i < 4; ++i) REQUIRE(is_served());
  CHECK(!is_served());
  clients.pop_front();
  CHECK(eventually(is_served));
  CHECK(contains(cluster.router.process->err(), "its limit of 4 connections"));
}

TEST_CASE("idle connections to a node do not lock its router out") {
  const Cluster cluster(1);
  std::deque<RawClient> idle;
  for (int i = 0; i < 100; ++i) idle.emplace_back(cluster.nodes[0].address);
  CHECK(idle.front().receive_all().empty());
  cluster.client().set("key", "value");
  CHECK(cluster.client().get("key") == "value");
}

TEST_CASE("an idle client and one stuck in a request are dropped, but not one that waits") {
  const Cluster cluster(1, {"--idle-seconds", "1", "--stall-seconds", "1"});
  const RawClient waiting(cluster.resp_address);
  waiting.send("UF.CHANGES 0 BLOCK 0\r\n");
  const RawClient idle(cluster.resp_address);
  const RawClient stuck(cluster.resp_address);
  stuck.send("*2\r\n$3\r\nGET\r\n$3\r\nk");

  CHECK(idle.receive_all().empty());
  CHECK(stuck.receive_all().starts_with("-LIMIT the client left a request unfinished"));
  check_logged_and_counted(cluster, "left a request unfinished");
  cluster.client().unite({"a", "b"});
  CHECK(contains(waiting.receive(), "merge"));
}

TEST_CASE("a client that never reads costs bounded memory, holds up no one, and is dropped") {
  constexpr uint64_t kMibAskedFor = 4000;
  std::string request;
  SUBCASE("a value") { request = "GET large\r\n"; }
  SUBCASE("a set's values") { request = "UF.MEMBERS large WITHVALUES\r\n"; }
  SUBCASE("an index value") { request = "UF.INDEX.GET large\r\n"; }
  SUBCASE("an index value in a transaction") { request = "MULTI\nUF.INDEX.GET large\nEXEC\n"; }
  const Cluster cluster(1, {"--stall-seconds", "3"});
  Client other = cluster.client();
  const std::string large(1 << 20, 'x');
  other.set("large", large);
  other.call({"UF.INDEX.SET", "large", large});
  const uint64_t mib_before = resident_mib(cluster.router);

  const RawClient deaf(cluster.resp_address);
  deaf.send(repeated(request, kMibAskedFor));
  REQUIRE(eventually([&] { return status_of(other)["value_reads"] > 0; }));

  uint64_t most_mib = 0;
  CHECK(eventually([&] {
    other.set("small", "value");
    REQUIRE(other.get("small") == "value");
    most_mib = std::max(most_mib, resident_mib(cluster.router));
    return status_of(other)["connections"] == 1;
  }));
  CHECK(most_mib < mib_before + kMibAskedFor / 8);  // With room for a sanitizer's overhead.
  check_logged_and_counted(cluster, "left its replies unread");
}

TEST_CASE("large index values fail only a reply that is itself too large") {
  const Cluster cluster(1);
  Client other = cluster.client();
  const std::string large(1 << 20, 'x');
  other.set("large", large);
  other.call({"UF.INDEX.SET", "large", large});

  Batch greedy;
  bool is_one_reply = true;
  SUBCASE("a pipeline") {
    for (int i = 0; i < 200; ++i) greedy.add({"UF.INDEX.GET", "large"});
    is_one_reply = false;
  }
  SUBCASE("one command") {
    greedy.add("UF.INDEX.GET");
    for (int i = 0; i < 200; ++i) greedy.arg("large");
  }
  SUBCASE("a transaction") {
    greedy.add("MULTI");
    for (int i = 0; i < 200; ++i) greedy.add({"UF.INDEX.GET", "large"});
    greedy.add("EXEC");
  }

  // While the node is paused, both clients' reads queue up for it, the greedy one's first.
  Client sender = cluster.client();
  Client watcher = cluster.client();
  const auto reads = [&] { return status_of(watcher)["value_reads"].get<int>(); };
  cluster.nodes[0].process->signal(SIGSTOP);
  const RawClient first(cluster.resp_address);
  first.send("GET large\r\n");
  REQUIRE(eventually([&] { return reads() > 0; }));
  sender.send(greedy);
  REQUIRE(eventually([&] { return reads() > 1; }));
  const int reads_before = reads();
  other.send(Batch().add({"MGET", "large", "large"}));
  REQUIRE(eventually([&] { return reads() > reads_before; }));
  cluster.nodes[0].process->signal(SIGCONT);

  CHECK(other.receive().at(0).as_array().at(1).text.size() == large.size());
  size_t bytes = 0;
  size_t refusals = 0;
  const std::function<void(const Reply&)> tally = [&](const Reply& reply) {
    if (reply.type == Reply::Type::kString) bytes += reply.text.size();
    refusals += reply.text.starts_with("LIMIT");
    for (const Reply& element : reply.elements) tally(element);
  };
  for (const Reply& reply : sender.receive()) tally(reply);
  CHECK((refusals > 0) == is_one_reply);
  CHECK((is_one_reply ? bytes <= 128 * large.size() : bytes == 200 * large.size()));
}

TEST_CASE("requests that were read ahead are all answered in order, also after their end") {
  const Cluster cluster(1);
  cluster.client().set("large", std::string(1 << 20, 'x'));
  std::string requests = repeated("GET large\r\n", 60);
  std::string last_replies;
  for (int i = 0; i < 30'000; ++i) {
    const std::string word = fmt::format("{:01000}", i);
    requests += "ECHO " + word + "\r\n";
    last_replies += "$1000\r\n" + word + "\r\n";
  }
  const RawClient client(cluster.resp_address);
  client.send(requests);
  client.stop_sending();
  CHECK(client.receive_all().ends_with(last_replies));
}

}  // namespace uf::test

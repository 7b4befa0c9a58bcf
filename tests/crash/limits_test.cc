// A client that is too large, too many, idle or slow costs bounded memory and delays no one else.

#include <arpa/inet.h>
#include <doctest/doctest.h>
#include <fmt/core.h>
#include <sys/socket.h>
#include <unistd.h>

#include <deque>
#include <nlohmann/json.hpp>

#include "libuf/wire/frame.h"
#include "tests/support/cluster.h"

namespace uf::test {
namespace {

// A client that does only what it is told.
class RawClient {
 public:
  explicit RawClient(const std::string& address)
      : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    const timeval patience{60, 0};
    setsockopt(socket_, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    const sockaddr_in peer{AF_INET, htons(std::stoi(port_of(address))), {htonl(INADDR_LOOPBACK)}};
    REQUIRE(connect(socket_, reinterpret_cast<const sockaddr*>(&peer), sizeof peer) == 0);
  }
  RawClient(const RawClient&) = delete;
  ~RawClient() { close(socket_); }

  void send(std::string_view bytes) const {
    REQUIRE(write(socket_, bytes.data(), bytes.size()) == std::ssize(bytes));
  }
  std::string receive() const {  // Empty once the server has closed the connection.
    std::string bytes(1 << 16, '\0');
    const ssize_t count = read(socket_, bytes.data(), bytes.size());
    REQUIRE((count >= 0 || errno == ECONNRESET));
    return bytes.substr(0, std::max<ssize_t>(count, 0));
  }
  std::string receive_all() const {
    std::string all;
    for (std::string bytes; !(bytes = receive()).empty();) all += bytes;
    return all;
  }

 private:
  int socket_;
};

std::string header_of(FrameKind kind, size_t bytes) {
  std::string header;
  put_frame_header(header, kind, bytes);
  return header;
}

uint64_t resident_mib(const Server& server) {
  const std::string status = read_file(fmt::format("/proc/{}/status", server.process->id()));
  return std::stoull(status.substr(status.find("VmRSS:") + 6)) >> 10;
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
  CHECK(stuck.receive_all().empty());
  cluster.client().unite({"a", "b"});
  CHECK(contains(waiting.receive(), "merge"));
}

TEST_CASE("a client that never reads costs bounded memory, holds up no one, and is dropped") {
  constexpr uint64_t kMibAskedFor = 4000;
  const Cluster cluster(1, {"--stall-seconds", "3"});
  Client other = cluster.client();
  other.set("large", std::string(1 << 20, 'x'));
  const uint64_t mib_before = resident_mib(cluster.router);

  const RawClient deaf(cluster.resp_address);
  std::string requests;
  for (uint64_t i = 0; i < kMibAskedFor; ++i) requests += "GET large\r\n";
  deaf.send(requests);
  REQUIRE(eventually([&] { return status_of(other)["value_reads"] > 0; }));

  uint64_t most_mib = 0;
  CHECK(eventually([&] {
    other.set("small", "value");
    REQUIRE(other.get("small") == "value");
    most_mib = std::max(most_mib, resident_mib(cluster.router));
    return status_of(other)["connections"] == 1;
  }));
  CHECK(most_mib < mib_before + kMibAskedFor / 8);  // With room for a sanitizer's overhead.
}

}  // namespace uf::test

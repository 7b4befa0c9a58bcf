#include <doctest/doctest.h>

#include <csignal>

#include "libuf/base/text.h"
#include "tests/support/cluster.h"

namespace uf::test {
namespace {

// The word after `label` in the text.
std::string word_after(const std::string& text, const std::string& label) {
  const size_t start = text.rfind(label);
  REQUIRE(start != std::string::npos);
  const std::string rest = text.substr(start + label.size());
  return rest.substr(0, rest.find_first_of(" \n"));
}

TEST_CASE("ufctl up --ha takes over a plain store, outlives its processes and starts again") {
  const Scratch files;
  const std::string data = files.path("store");
  REQUIRE(ufctl({"--data", data, "--nodes", "2", "union", "a", "b"}).status == 0);
  const Words command = {program("ufctl"), "up",          "--ha",
                         "--data",         data,          "--listen",
                         free_address(),   "--resp",      free_address() + "," + free_address(),
                         "--http",         free_address()};
  {
    Process up(command);
    const std::string ready = up.wait_until_ready();
    CHECK(word_after(ready, "resp=") == command[8]);
    CHECK(split_at(word_after(ready, "nodes="), '+').size() == 3);
    const Words routers = split_at(word_after(ready, "listen="), ',');
    REQUIRE(routers.size() == 2);
    const Words http = split_at(word_after(ready, "http="), ',');
    const auto is_ready = [](const std::string& address) {
      return run({"curl", "--fail", "--noproxy", "*", "http://" + address + "/readyz"}).status == 0;
    };
    CHECK(eventually([&] { return is_ready(http.at(0)) != is_ready(http.at(1)); }));
    Client client({.addresses = routers, .timeout = 120s, .reconnect_for = 120s});
    CHECK(client.unite({"c", "b"}) == "a");

    for (const auto& [name, directory] :
         {std::pair{"router 0", "/router"}, {"etcd member 1", "/etcd/member-1"}}) {
      REQUIRE(kill(std::stoi(word_after(up.err(), name + std::string(" is process "))), SIGKILL) ==
              0);
      std::filesystem::remove_all(data + directory);
    }
    CHECK(client.size("a") == 3);
    const Words health = {"etcdctl", "--endpoints", word_after(ready, "etcd="), "endpoint",
                          "health"};
    CHECK_MESSAGE(eventually([&] { return run(health).status == 0; }), up.err());
    CHECK(up.stop().status == 0);
  }
  CHECK(contains(ufctl({"--data", data, "find", "a"}).err, "ufctl up --ha"));

  Process up(command);
  CHECK(ufctl({"--connect", word_after(up.wait_until_ready(), "listen="), "find", "c"}).out ==
        "a\n");
}

}  // namespace
}  // namespace uf::test

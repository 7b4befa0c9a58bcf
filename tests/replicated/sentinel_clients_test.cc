// Stock Redis clients in their Sentinel modes, all writing through the same failovers.

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <list>
#include <nlohmann/json.hpp>

#include "tests/clients/node_script.h"
#include "tests/replicated/two_routers.h"
#include "tests/support/certificates.h"

namespace uf::test {
namespace {

using Json = nlohmann::json;

constexpr int kTimeoutMs = 3000;

class Writers {
 public:
  // `setup` is what the scripts take. They ask the routers in the order given.
  void start(const std::string& library, const Words& routers, Json setup) {
    const std::string name = fmt::format("{}-{}", library, writers_.size());
    setup.update({{"library", library}, {"name", name}});
    for (const std::string& router : routers) setup["ports"].push_back(std::stoi(port_of(router)));
    const std::string python_script = source_directory() / "tests/replicated/sentinel_writer.py";
    writers_.emplace_back(name, library == "redis-py"
                                    ? Words{"/usr/bin/python3", python_script, setup.dump()}
                                    : Words{"node", node_script_, setup.dump()});
  }

  // More than the one reply that may be on its way from a leader that has just gone.
  void wait_for_writes(const std::string& when) const {
    for (const Writer& writer : writers_) {
      const size_t enough = writer.acknowledged() + 10;
      const bool wrote = eventually([&] { return writer.acknowledged() >= enough; }, 120s);
      REQUIRE_MESSAGE(wrote, writer.name, " does not write ", when, ":\n", writer.process.err());
    }
  }

  void check_nothing_is_lost(const ClientOptions& options) {
    for (Writer& writer : writers_) writer.process.kill();
    Client client(options);
    for (const Writer& writer : writers_) {
      Words lost;
      for (size_t number = 0, count = writer.acknowledged(); number < count; ++number) {
        const std::string key = fmt::format("{}:{}", writer.name, number);
        if (client.get(key) != std::to_string(number)) lost.push_back(key);
      }
      CHECK_MESSAGE(lost.empty(), Json(lost).dump());
    }
  }

 private:
  struct Writer {
    Writer(std::string name, const Words& command) : name(std::move(name)), process(command) {}
    size_t acknowledged() const { return std::ranges::count(process.out(), '\n'); }

    std::string name;
    Process process;
  };

  Scratch files_;
  std::string node_script_ = node_script(files_, "tests/replicated/sentinel_writer.mjs");
  std::list<Writer> writers_;
};

TEST_CASE_FIXTURE(TwoRouters, "Sentinel clients lose no write to a paused or a killed leader") {
  Writers writers;
  // These ask the leader first, so they lose their Sentinel along with it.
  for (const char* library : {"redis-py", "ioredis", "node-redis"})
    writers.start(library, {cluster.resp_address, standby_resp}, {{"timeoutMs", kTimeoutMs}});
  // These have no timeout, and depend on the standby's message.
  for (const char* library : {"ioredis", "node-redis"})
    writers.start(library, {standby_resp, cluster.resp_address}, Json::object());
  writers.wait_for_writes("at first");

  pause_leader();
  writers.wait_for_writes("while the leader is paused");
  resume_old_leader();
  writers.wait_for_writes("after the old leader has woken");

  standby.process->kill();
  writers.wait_for_writes("after the leader was killed");
  writers.check_nothing_is_lost({.addresses = {cluster.router.address}});
}

TEST_CASE("Sentinel clients follow a failover with TLS, asking with the read-only secret") {
  const Scratch files;
  const std::string secret = "the-secret-that-writes";
  const std::string read_secret = "the-secret-that-reads";
  const Certificate authority = make_certificate(files, "ca");
  Words node_flags = make_certificate(files, "host", {&authority, "IP:127.0.0.1"}).server_flags();
  node_flags.insert(node_flags.end(), {"--secret-file", files.write("secret", secret)});
  Words router_flags = node_flags;
  router_flags.insert(router_flags.end(), {"--tls-ca", authority.file, "--read-secret-file",
                                           files.write("read-secret", read_secret)});
  const TwoRouters routers(router_flags, node_flags);

  Writers writers;
  for (const char* library : {"redis-py", "ioredis", "node-redis"}) {
    writers.start(library, {routers.cluster.resp_address, routers.standby_resp},
                  {{"timeoutMs", kTimeoutMs},
                   {"secret", secret},
                   {"readSecret", read_secret},
                   {"ca", authority.file}});
  }
  writers.wait_for_writes("at first");
  routers.cluster.router.process->kill();
  writers.wait_for_writes("after the leader was killed");
  ClientOptions options{.addresses = {routers.standby.address}, .tls_ca_file = authority.file};
  options.secret = secret;
  writers.check_nothing_is_lost(options);
}

}  // namespace
}  // namespace uf::test

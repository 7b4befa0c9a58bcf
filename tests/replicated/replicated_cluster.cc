#include "tests/replicated/replicated_cluster.h"

#include <nlohmann/json.hpp>

#include "libuf/base/check.h"

namespace uf::test {

using Json = nlohmann::json;

ReplicatedCluster::ReplicatedCluster(const Hosts& hosts) : etcd(hosts.etcd) {
  std::string nodes;
  for (const Host& host : hosts.replicas) {
    if (!replicas.empty()) nodes += replicas.size() % 2 == 0 ? "," : "+";
    nodes += replicas.emplace_back(make_replica(host)).address;
    replicas.back().launch();
  }
  for (const Host& host : hosts.routers) {
    Server& router = routers.emplace_back(
        Server{files.path(fmt::format("router-{}", routers.size())), host.free_address()});
    router.command = host.command({program("uf-router"), "--data", router.directory, "--nodes",
                                   nodes, "--etcd", etcd.urls(), "--listen", router.address,
                                   "--resp", "off", "--http", "off", "--insecure"});
    router.launch();
  }
  for (Server& router : routers) router.process->wait_until_ready();
  wait_until_whole();
}

ReplicatedCluster::~ReplicatedCluster() {
  if (std::uncaught_exceptions() == 0) return;
  for (const Server& router : routers) fmt::print("{}:\n{}", router.address, router.process->err());
}

Server ReplicatedCluster::make_replica(const Host& host) {
  Server replica{files.path(fmt::format("replica-{}", replicas_made_++)), host.free_address()};
  replica.command = host.command({program("uf-storenode"), "--data", replica.directory, "--listen",
                                  replica.address, "--insecure"});
  return replica;
}

ClientOptions ReplicatedCluster::client_options() const {
  return {.addresses = {routers[0].address, routers[1].address}, .timeout = 3s};
}

std::string ReplicatedCluster::patiently(std::initializer_list<std::string_view> words) const {
  Client client(client_options());
  Reply reply;
  std::string error;
  if (!eventually([&] { return (error = error_of([&] { reply = client.call(words); })).empty(); }))
    fail("{} keeps failing: {}", *words.begin(), error);
  return reply.text;
}

size_t ReplicatedCluster::leader() const {
  size_t asked = 0;
  const auto serves = [&] {
    Client client(
        {.addresses = {routers[++asked % 2].address}, .timeout = 1s, .reconnect_for = 0s});
    return error_of([&] { client.call({"UF.READY"}); }).empty();
  };
  if (!eventually(serves)) fail("no router serves");
  return asked % 2;
}

void ReplicatedCluster::wait_for_status(std::string_view what,
                                        const std::function<bool(const Json&)>& condition) const {
  Json status;
  const auto holds = [&] {
    status = Json::parse(patiently({"UF.STATUS"}));
    return status["state"] == "serving" && condition(status);
  };
  if (!eventually(holds)) fail("waited in vain for {}: {}", what, status.dump());
}

void ReplicatedCluster::wait_for(const Server& replica, std::string_view state) const {
  wait_for_status(replica.address + " to be " + std::string(state), [&](const Json& status) {
    for (const Json& node : status["nodes"]) {
      for (const Json& one : node["replicas"]) {
        if (one["address"] == replica.address) return one["state"] == state;
      }
    }
    return state == "gone";
  });
}

void ReplicatedCluster::wait_until_whole() const {
  for (const Server& replica : replicas) wait_for(replica, "serving");
}

std::vector<std::string> ReplicatedCluster::verify() const {
  patiently({"UF.SETTLE"});
  Client client({.addresses = client_options().addresses, .timeout = 120s});
  return differences_in(client);
}

void destroy(Server& server) {
  server.process->kill();
  std::filesystem::remove_all(server.directory);
}

}  // namespace uf::test

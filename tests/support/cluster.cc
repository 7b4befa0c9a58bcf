#include "tests/support/cluster.h"

#include <nlohmann/json.hpp>

#include "libuf/base/check.h"

namespace uf::test {

Cluster::Cluster(size_t node_count, const Words& router_flags, const Words& node_flags) {
  std::string addresses;
  for (size_t i = 0; i < node_count; ++i) {
    addresses += (i == 0 ? "" : ",") + nodes.emplace_back(make_node(node_flags)).address;
  }
  router = {files.path("router"), free_address()};
  router.command = {program("uf-router"), "--data",       router.directory, "--nodes",    addresses,
                    "--listen",           router.address, "--resp",         resp_address, "--http",
                    http_address};
  router.command.insert(router.command.end(), router_flags.begin(), router_flags.end());
  start_all();
}

Server Cluster::make_node(const Words& flags) {
  Server node{files.path(fmt::format("node-{}", nodes_made_++)), free_address()};
  node.command = {program("uf-storenode"), "--data", node.directory, "--listen", node.address};
  node.command.insert(node.command.end(), flags.begin(), flags.end());
  return node;
}

void Cluster::start_all() {
  for (Server& node : nodes) node.launch();
  for (Server& node : nodes) node.process->wait_until_ready();
  router.start();
}

void Cluster::stop_all() {
  const auto stop = [](Server& server) {
    if (!server.process->running()) return;
    const Outcome outcome = server.process->stop();
    if (outcome.status != 0)
      fail("{} ended with {}:\n{}", server.address, outcome.status, outcome.err);
  };
  stop(router);
  for (Server& node : nodes) stop(node);
}

Client Cluster::client() const { return Client({.addresses = {router.address}, .timeout = 120s}); }

Outcome Cluster::ufctl(Words words, std::string_view input) const {
  words.insert(words.begin(), {"--connect", router.address});
  return test::ufctl(std::move(words), input);
}

nlohmann::json Cluster::status() const {
  Client asker = client();
  return status_of(asker);
}

std::vector<std::string> Cluster::verify() const {
  Client asker = client();
  return differences_in(asker);
}

nlohmann::json status_of(Client& client) {
  return nlohmann::json::parse(client.call({"UF.STATUS"}).as_string());
}

std::vector<std::string> differences_in(Client& client) {
  const Reply report = client.call({"UF.VERIFY"});
  std::vector<std::string> differences;
  for (const Reply& difference : report.as_array().at(1).as_array())
    differences.push_back(difference.text);
  return differences;
}

std::string error_of(const std::function<void()>& call) {
  try {
    call();
  } catch (const Error& error) {
    return error.what();
  }
  return {};
}

}  // namespace uf::test

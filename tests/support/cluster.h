#pragma once

#include <uf/client.h>

#include <memory>
#include <nlohmann/json_fwd.hpp>

#include "tests/support/process.h"

namespace uf::test {

// A server process that can be stopped and started again on the same directory and address.
struct Server {
  std::string directory;
  std::string address;
  Words command;
  std::unique_ptr<Process> process;

  void launch() { process = std::make_unique<Process>(command); }
  void start() {
    launch();
    process->wait_until_ready();
  }
};

// A router and its nodes, as real processes on loopback. They are running once it is made.
class Cluster {
 public:
  explicit Cluster(size_t node_count, const Words& router_flags = {}, const Words& node_flags = {});

  Server make_node(const Words& flags = {});  // One more, not started and unknown to the router.
  void stop_all();                            // With SIGTERM. Throws unless each exits with 0.
  void start_all();

  Client client() const;
  Outcome ufctl(Words words, std::string_view input = {}) const;  // Adds --connect.
  nlohmann::json status() const;
  std::vector<std::string> verify() const;  // The differences.

  Scratch files;
  std::vector<Server> nodes;
  Server router;
  std::string resp_address = free_address();
  std::string http_address = free_address();

 private:
  size_t nodes_made_ = 0;
};

nlohmann::json status_of(Client& client);
std::vector<std::string> differences_in(Client& client);

// What the call throws, as "KIND message", or an empty string.
std::string error_of(const std::function<void()>& call);

inline std::string port_of(const std::string& address) {
  return address.substr(address.rfind(':') + 1);
}

}  // namespace uf::test

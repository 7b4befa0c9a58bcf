#pragma once

#include "tests/support/etcd_cluster.h"

namespace uf::test {

// Moves the calling thread, with all that it starts, into a new network namespace. That one routes
// between hosts, which are namespaces too. Nothing outside can be reached or is changed.
class PrivateNetwork {
 public:
  static std::unique_ptr<PrivateNetwork> enter();  // Null, with a skip, if that is not allowed.
  ~PrivateNetwork();

  std::vector<Host> add_hosts(size_t count);

  // Silently drops all packets between the host and the others. Clients still reach them all.
  void cut_off(const Host& host) const { change_rules("add", host); }
  void reconnect(const Host& host) const { change_rules("del", host); }

 private:
  explicit PrivateNetwork(int outside) : outside_(outside) {}
  static void change_rules(std::string_view verb, const Host& host);

  int outside_;                                    // The namespace to go back to.
  std::vector<std::unique_ptr<Process>> holders_;  // Each keeps one host's namespace alive.
};

}  // namespace uf::test

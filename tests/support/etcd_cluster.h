#pragma once

#include "tests/support/cluster.h"

namespace uf::test {

// Where a server runs: here, on loopback, or in a network namespace.
struct Host {
  std::string ip = "127.0.0.1";
  Words launcher;  // Goes before a command that is to run there.

  std::string free_address() const { return ip + ":" + port_of(test::free_address()); }
  Words command(const Words& words) const;
};

// Real etcd members, one on each host. They have a quorum once it is made.
class EtcdCluster {
 public:
  // `client_flags` are etcdctl's, for an etcd that `flags` make require TLS.
  explicit EtcdCluster(const std::vector<Host>& hosts = {Host()}, const Words& flags = {},
                       Words client_flags = {});

  std::string urls() const;  // For --etcd.
  size_t leader() const;     // The member that leads etcd.
  Outcome etcdctl(const Words& words) const;

  Scratch files;
  std::vector<Server> members;  // Their addresses are URLs.

 private:
  Words client_flags_;
};

}  // namespace uf::test

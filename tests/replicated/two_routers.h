#pragma once

#include <csignal>

#include "tests/support/etcd_cluster.h"
#include "tests/support/raw_client.h"

namespace uf::test {

// One etcd member, one node, a leader (the cluster's router) and a standby, all with RESP ports.
struct TwoRouters {
  explicit TwoRouters(const Words& router_flags = {}, const Words& node_flags = {})
      : cluster(1, with_etcd(router_flags), node_flags) {
    standby.command = with_etcd(router_flags);
    standby.command.insert(standby.command.begin(),
                           {program("uf-router"), "--listen", standby.address, "--resp",
                            standby_resp, "--http", standby_http});
    standby.start();
  }

  Words with_etcd(Words flags) const {
    flags.insert(flags.end(), {"--etcd", etcd.urls()});
    return flags;
  }

  // Returns once the standby serves.
  void pause_leader() const {
    cluster.router.process->signal(SIGSTOP);
    REQUIRE(eventually([&] { return contains(RawClient(standby_resp).ask("UF.READY"), "+OK"); }));
  }
  void resume_old_leader() const { cluster.router.process->signal(SIGCONT); }

  // The old leader is still running afterwards, with its connections.
  void depose_leader() const {
    pause_leader();
    resume_old_leader();
  }

  EtcdCluster etcd;
  Cluster cluster;
  Server standby{"", free_address()};
  std::string standby_resp = free_address();
  std::string standby_http = free_address();
};

}  // namespace uf::test

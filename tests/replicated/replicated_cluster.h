#pragma once

#include "tests/support/etcd_cluster.h"

namespace uf::test {

// Three etcd members, two routers, and two nodes of two replicas each, as real processes. A router
// serves, and all replicas do, once it is made.
class ReplicatedCluster {
 public:
  struct Hosts {
    std::vector<Host> etcd{3};
    std::vector<Host> routers{2};
    std::vector<Host> replicas{4};
  };

  ReplicatedCluster() : ReplicatedCluster(Hosts()) {}
  explicit ReplicatedCluster(const Hosts& hosts);
  ~ReplicatedCluster();  // Prints the routers' logs if an exception is under way.

  Server make_replica(const Host& host = {});  // One more, not started and unknown to the routers.

  // With a timeout so short that a client soon leaves a silent router.
  ClientOptions client_options() const;
  std::string patiently(std::initializer_list<std::string_view> words) const;  // Until it succeeds.

  size_t leader() const;  // Waits until a router serves.
  // Waits until the leader says that the replica is in this state, or "gone" from its list.
  void wait_for(const Server& replica, std::string_view state) const;
  void wait_until_whole() const;  // All replicas serve.
  std::vector<std::string> verify() const;

  Scratch files;
  EtcdCluster etcd;
  std::vector<Server> replicas;  // Node 0 has the first two.
  std::vector<Server> routers;

 private:
  void wait_for_status(std::string_view what,
                       const std::function<bool(const nlohmann::json&)>& condition) const;

  size_t replicas_made_ = 0;
};

void destroy(Server& server);  // Kills it and deletes its directory.

}  // namespace uf::test

#pragma once

#include "router/etcd/etcd_client.h"
#include "router/journal/journal.h"

namespace uf {

// The leader is the router whose lease holds the key PREFIX:leader. The revision at which that key
// was created names its term, and is the fence that all its writes carry.
struct Ballot {
  EtcdClient::Revision fence = 0;  // Not 0 if this router has won.
  EtcdClient::Lease lease = 0;
  Standby standby;  // If it has not.

  bool operator==(const Ballot&) const = default;
};

std::string leader_key(const EtcdOptions& options);

// Takes the lead if no one has it.
Ballot campaign(EtcdClient& etcd, const EtcdOptions& options);

// Renews the lease for as long as that works, and then throws.
[[noreturn]] void keep_lease(EtcdClient& etcd, EtcdClient::Lease lease, const EtcdOptions& options);

}  // namespace uf

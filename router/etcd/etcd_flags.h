#pragma once

#include "libuf/net/address.h"
#include "libuf/program/flags.h"
#include "router/etcd/etcd_options.h"

namespace uf {

class EtcdFlags {
 public:
  void declare(Flags flags);

  // Nothing without --etcd. Throws for flags that cannot work.
  std::optional<EtcdOptions> options() const;
  // How others reach this router, given where it listens.
  Address advertised(const Address& native) const;
  // A lone router keeps a wildcard, for which each client is given the address that it came to.
  Address advertised_resp(const Address& native, const Address& resp) const;

 private:
  std::string urls_;
  EtcdOptions options_;
  uint64_t lease_seconds_ = options_.lease.count();
  uint64_t compact_mib_ = options_.compact_bytes >> 20;
  std::string advertised_;
};

}  // namespace uf

#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "libuf/base/random_id.h"

namespace uf {

struct EtcdOptions {
  std::vector<std::string> urls;  // http://HOST:PORT or https://HOST:PORT.
  std::string ca_file;            // Empty for the system's authorities.
  std::string certificate_file;
  std::string key_file;

  std::string prefix = "/ufstore";  // Has no colon, so that no store's keys lie among another's.
  std::chrono::seconds lease{3};
  uint64_t compact_bytes = 32 << 20;  // Written between two compactions, or 0 for none.

  // What the other routers say about this one while it leads. The RESP address may be empty.
  std::string address;
  std::string resp_address;
  uint64_t instance = random_id();  // The same for all journals that one process opens.

  std::string key(std::string_view name) const { return prefix + ":" + std::string(name); }
  // How long etcd may be silent before the leader gives up. It covers an election among the
  // members, which etcd does not count against the lease.
  std::chrono::seconds patience() const { return lease + std::chrono::seconds(2); }
};

}  // namespace uf

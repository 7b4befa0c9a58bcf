#pragma once

#include <nlohmann/json_fwd.hpp>
#include <optional>

#include "router/etcd/gateway.h"

namespace uf {

// The few calls of etcd's v3 API that the journal needs, over its JSON gateway. They block, and
// throw kUnavailable. Reads are linearizable. Any call may be carried out more than once.
class EtcdClient {
 public:
  using Revision = uint64_t;
  using Lease = uint64_t;

  struct Pair {
    std::string key;
    std::string value;
    Revision created = 0;
    Revision modified = 0;
    Lease lease = 0;
  };

  struct Transaction {
    struct Put {
      std::string key;
      std::string value;
      Lease lease = 0;
    };
    // The conditions: a key and its revision, which is 0 while it does not exist.
    std::vector<std::pair<std::string, Revision>> if_created;
    std::vector<std::pair<std::string, Revision>> if_modified;
    std::vector<Put> puts;
    std::vector<std::pair<std::string, std::string>>
        erasures;  // [from, until), without a put's key.
    std::string else_get;
  };

  struct Outcome {
    Revision revision = 0;      // Of the transaction, or 0 if it did not happen,
    std::optional<Pair> found;  // and then its `else_get`.
  };

  EtcdClient(const EtcdOptions& options, EtcdGateway::Span patience)
      : gateway_(options), patience_(patience) {}

  std::optional<Pair> get(const std::string& key);
  // The first pairs in [from, until), whose values have at most `value_bytes` each.
  std::vector<Pair> range(const std::string& from, const std::string& until, size_t count,
                          size_t value_bytes);
  Outcome commit(const Transaction& transaction);
  void compact(Revision revision, bool waits = false);  // Of all of etcd, not only of our keys.

  Lease grant(std::chrono::seconds time);
  bool renew(Lease lease);  // False if it has ended.
  void revoke(Lease lease);

  EtcdGateway& gateway() { return gateway_; }

 private:
  nlohmann::json call(const std::string& method, const nlohmann::json& request,
                      int harmless_code = 0, size_t expected_bytes = 0);

  EtcdGateway gateway_;
  EtcdGateway::Span patience_;
};

}  // namespace uf

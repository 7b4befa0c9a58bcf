// The leader key's value is a line of words: version, instance, address, RESP address.

#include "router/etcd/election.h"

#include "libuf/base/bytes.h"
#include "libuf/base/text.h"

namespace uf {
namespace {

constexpr uint64_t kVersion = 1;
constexpr int kRenewalsPerLease = 6;

}  // namespace

std::string leader_key(const EtcdOptions& options) { return options.key("leader"); }

Ballot campaign(EtcdClient& etcd, const EtcdOptions& options) {
  const std::string key = leader_key(options);
  const std::optional<EtcdClient::Pair> holder = etcd.get(key);
  if (!holder) {
    const EtcdClient::Lease lease = etcd.grant(options.lease);
    const std::string value = fmt::format("{} {} {} {}", kVersion, options.instance,
                                          options.address, options.resp_address);
    const auto [revision, found] =
        etcd.commit({.if_created = {{key, 0}}, .puts = {{key, value, lease}}, .else_get = key});
    if (revision != 0) return {revision, lease};
    if (found && found->lease == lease) return {found->created, lease};  // By an earlier attempt.
    return {.standby = {.reason = "the routers are electing a leader"}};
  }

  std::vector<std::string> words = split_at(holder->value, ' ');
  words.resize(4);
  check_version(parse_unsigned(words[0]).value_or(0), kVersion, "the etcd key " + quote(key));
  if (parse_unsigned(words[1]) == options.instance) {  // From a term that this router gave up.
    etcd.revoke(holder->lease);
    return {.standby = {.reason = "the routers are electing a leader"}};
  }
  if (words[2] == options.address) {
    return {.standby = {
                .reason = "an earlier router at this address still holds the lease; if this lasts, "
                          "give each router an --advertise of its own"}};
  }
  // These words reach clients in NOTLEADER, where the Python package looks for them.
  const std::string reason = words[3].empty() ? "" : "its RESP address is " + words[3];
  return {.standby = {words[2], words[3], reason}};
}

void keep_lease(EtcdClient& etcd, EtcdClient::Lease lease, const EtcdOptions& options) {
  while (etcd.renew(lease))
    etcd.gateway().pause(EtcdGateway::Span(options.lease) / kRenewalsPerLease);
  fail(ErrorKind::kUnavailable, "this router's lease in etcd has ended");
}

}  // namespace uf

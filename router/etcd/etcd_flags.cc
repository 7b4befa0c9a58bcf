#include "router/etcd/etcd_flags.h"

#include <unistd.h>

#include <array>
#include <climits>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "libuf/net/local_host.h"
#include "router/etcd/gateway.h"

namespace uf {
namespace {

constexpr size_t kMaxPrefixBytes = 128;

std::string host_name() {
  std::array<char, HOST_NAME_MAX + 1> name{};
  if (gethostname(name.data(), name.size()) != 0) fail("this host has no name; give --advertise");
  return name.data();
}

}  // namespace

void EtcdFlags::declare(Flags flags) {
  flags.add("--etcd URL,...", urls_,
            "Keep the journal in etcd, where several routers can share it");
  flags.add("--etcd-prefix TEXT", options_.prefix, "Starts this store's keys in etcd");
  flags.add("--etcd-ca FILE", options_.ca_file, "The authorities that vouch for etcd (PEM)");
  flags.add("--etcd-cert FILE", options_.certificate_file, "A client certificate for etcd (PEM)");
  flags.add("--etcd-key FILE", options_.key_file, "That certificate's private key (PEM)");
  flags
      .add("--etcd-compact-mib MIB", compact_mib_,
           "Compact etcd after writing this much; 0 for never")
      .within(0, 1e6);
  flags.add("--lease-seconds S", lease_seconds_, "How long a silent leader keeps the lead")
      .within(1, 3600);
  flags.add("--advertise HOST:PORT", advertised_,
            "Where standbys send clients while this router leads [--listen]");
}

std::optional<EtcdOptions> EtcdFlags::options() const {
  if (urls_.empty()) return {};
  EtcdOptions options = options_;
  options.urls = split_at(urls_, ',');
  options.lease = std::chrono::seconds(lease_seconds_);
  options.compact_bytes = compact_mib_ << 20;
  if (options.prefix.empty() || options.prefix.size() > kMaxPrefixBytes ||
      options.prefix.find(':') != std::string::npos) {
    throw UsageError(fmt::format("--etcd-prefix has 1 to {} bytes and no colon", kMaxPrefixBytes));
  }
  if (options.certificate_file.empty() != options.key_file.empty())
    throw UsageError("--etcd-cert and --etcd-key go together");
  const EtcdGateway checks_urls_and_files(options);
  return options;
}

Address EtcdFlags::advertised(const Address& native) const {
  Address known = advertised_.empty() ? native : Address::parse(advertised_);
  if (is_wildcard(known)) known.host = host_name();
  return known;
}

Address EtcdFlags::advertised_resp(const Address& native, const Address& resp) const {
  if (urls_.empty() && advertised_.empty()) return resp;
  return is_wildcard(resp) ? Address{advertised(native).host, resp.port} : resp;
}

}  // namespace uf

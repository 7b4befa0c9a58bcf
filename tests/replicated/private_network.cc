#include "tests/replicated/private_network.h"

#include <fcntl.h>
#include <sched.h>
#include <unistd.h>

#include <fstream>

#include "libuf/base/check.h"

namespace uf::test {
namespace {

void ip(const Host& host, const std::string& commands) {
  const Outcome outcome = run(host.command({"ip", "-batch", "-"}), commands);
  if (outcome.status != 0) fail("ip failed: {}\n{}", outcome.err, commands);
}

}  // namespace

std::unique_ptr<PrivateNetwork> PrivateNetwork::enter() {
  const int outside = open("/proc/thread-self/ns/net", O_RDONLY | O_CLOEXEC);
  if (outside < 0 || unshare(CLONE_NEWNET) != 0) {
    close(outside);
    skip("network namespaces are not allowed here; run as root or under unshare -Urn");
    return nullptr;
  }
  std::unique_ptr<PrivateNetwork> network(new PrivateNetwork(outside));
  // This setting belongs to the new namespace. The rule exempts the clients from any cut.
  const std::string setup =
      "link set lo up\nlink add type veth\nrule add pref 1 iif lo table main\n";
  if (!(std::ofstream("/proc/sys/net/ipv4/ip_forward") << "1" << std::flush) ||
      run({"ip", "-batch", "-"}, setup).status != 0) {
    skip("routing between network namespaces is not possible here; it needs iproute2 and veth");
    return nullptr;
  }
  return network;
}

PrivateNetwork::~PrivateNetwork() {
  setns(outside_, CLONE_NEWNET);
  close(outside_);
}

std::vector<Host> PrivateNetwork::add_hosts(size_t count) {
  std::vector<Host> hosts;
  while (hosts.size() < count) {
    Process& holder = *holders_.emplace_back(std::make_unique<Process>(
        Words{"unshare", "--net", "sh", "-c", "echo ready; exec sleep infinity"}));
    holder.wait_until_ready();
    const size_t number = holders_.size();
    const Host& host =
        hosts.emplace_back(Host{fmt::format("10.0.{}.2", number),
                                {"nsenter", "--net", "--target", std::to_string(holder.id())}});
    ip({}, fmt::format("link add name host{0} up type veth peer name uplink netns {1}\n"
                       "address add 10.0.{0}.1/24 dev host{0}\n",
                       number, holder.id()));
    ip(host,
       fmt::format("link set lo up\nlink set uplink up\naddress add 10.0.{0}.2/24 dev uplink\n"
                   "route add default via 10.0.{0}.1\n",
                   number));
  }
  return hosts;
}

void PrivateNetwork::change_rules(std::string_view verb, const Host& host) {
  ip({}, fmt::format("rule {0} pref 2 from {1} blackhole\nrule {0} pref 2 to {1} blackhole\n", verb,
                     host.ip));
}

}  // namespace uf::test

#include "tests/support/etcd_cluster.h"

#include <algorithm>

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf::test {
namespace {

Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace

Words Host::command(const Words& words) const { return launcher + words; }

EtcdCluster::EtcdCluster(const std::vector<Host>& hosts, const Words& flags, Words client_flags)
    : client_flags_(std::move(client_flags)) {
  std::string peers;
  for (const Host& host : hosts) {
    const std::string name = fmt::format("etcd-{}", members.size());
    const std::string peer = "http://" + host.free_address();
    const std::string url = (client_flags_.empty() ? "http://" : "https://") + host.free_address();
    peers += (peers.empty() ? "" : ",") + name + "=" + peer;
    members.push_back({files.path(name), url,
                       host.command({"etcd", "--name", name, "--data-dir", files.path(name),
                                     "--listen-client-urls", url, "--advertise-client-urls", url,
                                     "--listen-peer-urls", peer, "--initial-advertise-peer-urls",
                                     peer, "--pre-vote"})});
  }
  for (Server& member : members) {
    member.command = member.command + flags + Words{"--initial-cluster", peers};
    member.launch();
  }
  const auto is_up = [&] {
    if (!members[0].process->running())
      fail("etcd does not run; is etcd-server installed?\n{}", members[0].process->err());
    return std::ranges::all_of(members, [](const Server& member) {
      return contains(member.process->err(), "ready to serve client requests");
    });
  };
  if (!eventually(is_up)) fail("etcd did not start:\n{}", members[0].process->err());
}

std::string EtcdCluster::urls() const {
  std::string text;
  for (const Server& member : members) text += (text.empty() ? "" : ",") + member.address;
  return text;
}

size_t EtcdCluster::leader() const {
  size_t found = 0;
  const auto is_found = [&] {
    // A line has the URL, the id, the version, the size, and whether the member leads.
    for (const std::string& line : split_at(etcdctl({"endpoint", "status"}).out, '\n')) {
      const Words fields = split_at(line, ',');
      if (fields.size() < 5 || fields[4] != " true") continue;
      found = std::ranges::find(members, fields[0], &Server::address) - members.begin();
      return true;
    }
    return false;
  };
  if (!eventually(is_found)) fail("etcd has no leader");
  return found;
}

Outcome EtcdCluster::etcdctl(const Words& words) const {
  return run(Words{"etcdctl", "--endpoints", urls()} + client_flags_ + words);
}

}  // namespace uf::test

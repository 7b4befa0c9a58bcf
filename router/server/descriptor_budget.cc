#include "router/server/descriptor_budget.h"

#include <algorithm>

#include "libuf/base/descriptors.h"

namespace uf {
namespace {

// The journal's files or etcd's sockets, the listeners, the event loops, and nodes being added.
constexpr uint64_t kForTheRouterItself = 128;
constexpr uint64_t kFewestConnections = 16;  // For clients, and again for HTTP.
constexpr uint64_t kMostHttpConnections = 128;
constexpr uint64_t kSetAside = kForTheRouterItself + kMaxRefusedConnections;

}  // namespace

uint64_t DescriptorBudget::least_for(size_t replicas) {
  return kSetAside + 2 * kFewestConnections + replicas;
}

DescriptorBudget DescriptorBudget::of_this_process(const std::vector<Replicas>& nodes) {
  size_t replicas = 0;
  for (const Replicas& node : nodes) replicas += node.size();
  const uint64_t needed = least_for(replicas);
  require_descriptors(needed, "this router");
  const uint64_t spare = descriptor_limit() - needed;
  const uint64_t for_http = std::min(kFewestConnections + spare / 16, kMostHttpConnections);
  return {for_http, descriptor_limit() - kSetAside - for_http};
}

}  // namespace uf

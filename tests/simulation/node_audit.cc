#include "tests/simulation/node_audit.h"

#include <algorithm>

#include "router/admin/settling.h"
#include "storenode/store/records.h"

namespace uf::simulation {
namespace {

using Values = std::map<std::string, std::optional<std::string>>;

Values items_on(const NodeHost& host) {
  const Drive::Records& stored = host.drive.records();
  Values items;
  size_t values = 0;
  for (const auto& [key, bytes] : stored) {
    values += key[0] == records::kValue;
    if (key[0] != records::kPage) continue;
    for (const records::StoredItem& item : records::decode_page(number_in_key(key), bytes)) {
      const auto value = stored.find(item.value_key());
      items[std::string(item.key)] =
          value == stored.end() ? std::nullopt : std::optional(value->second);
      values -= value != stored.end();
    }
  }
  if (values != 0) violated("{} keeps values that belong to no item", host.address);
  return items;
}

// No command lists the forbidden pairs, so they are read from the nodes.
void check_forbidden_pairs(Deployment& deployment) {
  std::map<Birth, std::string> keys;
  std::multimap<std::string, Birth> partners;
  for (const NodeConfig& node : deployment.leader()->store()->config.nodes) {
    size_t long_lists = 0;
    for (const auto& [key, bytes] : deployment.network.host(node.replicas.back()).drive.records()) {
      if (key[0] == records::kEdges) ++long_lists;
      if (key[0] != records::kPage) continue;
      for (const records::StoredItem& item : records::decode_page(number_in_key(key), bytes)) {
        keys[item.birth] = item.key;
        for (const Birth partner : decode_births(item.forbidden))
          partners.emplace(item.key, partner);
        if (item.has_long_edges) --long_lists;
      }
    }
    if (long_lists != 0) violated("node {} keeps edges that belong to no item", index(node.id));
  }
  std::set<std::pair<std::string, std::string>> pairs;
  for (const auto& [key, partner] : partners) {
    if (keys.contains(partner)) pairs.emplace(key, keys[partner]);
  }
  if (pairs != deployment.history.latest().model.forbidden) violated("the forbidden pairs differ");
}

}  // namespace

bool is_at_rest(Deployment& deployment) {
  RouterHost* leader = deployment.leader();
  if (leader == nullptr || !is_settled(*leader->store())) return false;
  Store& store = *leader->store();
  const auto is_current = [&](const auto& replica) {
    return replica->serves() && replica->reported().durable + 1 == store.entry.position();
  };
  return std::ranges::all_of(store.config.nodes, [&](const NodeConfig& node) {
    return node.replaced.empty() &&
           std::ranges::all_of(store.cluster.nodes().at(node.id).replicas, is_current);
  });
}

void check_census(const Model& model, const Reply& sets) {
  std::multimap<std::string, int64_t> expected;
  for (const auto& [key, item] : model.items) {
    if (const Line members = model.members(key); members[0] == key)
      expected.emplace(key, members.size());
  }
  std::multimap<std::string, int64_t> listed;
  for (const Reply& set : sets.elements[0].elements)
    listed.emplace(set.elements[0].text, set.elements[1].number);
  if (listed != expected) violated("UF.SETS answered {}", text_of(sets));
}

void check_nodes(Deployment& deployment) {
  const Store& store = *deployment.leader()->store();
  const Model& model = deployment.history.latest().model;
  const uint64_t capacity = model.capacity(model.items.size(), store.config.nodes.size());
  std::map<std::string, NodeId> locations;
  for (const NodeConfig& node : store.config.nodes) {
    const Values items = items_on(deployment.network.host(node.replicas[0]));
    if (items.size() > capacity)
      violated("node {} holds {} items, above {}", index(node.id), items.size(), capacity);
    for (const std::string& address : node.replicas) {
      const NodeHost& host = deployment.network.host(address);
      if (items_on(host) != items) violated("the replicas of node {} differ", index(node.id));
      if (host.stored().capacity != capacity)
        violated("{} is held to {} items, not to {}", address, host.stored().capacity, capacity);
    }
    for (const auto& [key, value] : items) {
      if (!model.items.contains(key) || model.items.at(key).value != value ||
          !locations.emplace(key, node.id).second) {
        violated("node {} holds a stray or outdated copy of {}", index(node.id), key);
      }
    }
  }

  check_forbidden_pairs(deployment);

  std::map<uint64_t, NodeId> homes;
  std::set<uint64_t> spread_sets;
  for (const SetId set : store.placement.spread_sets())
    spread_sets.insert(model.items.at(std::string(store.catalog.name(set))).set);
  for (const auto& [key, item] : model.items) {
    if (!locations.contains(key)) violated("no node holds {}", key);
    if (!spread_sets.contains(item.set) &&
        homes.emplace(item.set, locations[key]).first->second != locations[key])
      violated("{} lies apart from its set", key);
  }
}

}  // namespace uf::simulation

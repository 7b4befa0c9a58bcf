// A config is: version, cluster, settings, last flags, nodes, and a byte for each index bucket.
// Options are a count and then, for each, its name and its values. A node is its id (byte),
// draining (byte), replicas and replaced. A list of texts starts with their count.

#include "router/state/config.h"

#include <uf/limits.h>

#include <algorithm>
#include <array>

#include "libuf/base/text.h"
#include "libuf/net/address.h"
#include "libuf/wire/effects.h"

namespace uf {
namespace {

constexpr uint64_t kVersion = 1;

void put_texts(std::string& out, const std::vector<std::string>& texts) {
  put_number(out, texts.size());
  for (const std::string& text : texts) put_text(out, text);
}

std::vector<std::string> read_texts(ByteReader& reader) {
  std::vector<std::string> texts;
  for (uint64_t left = reader.number(); left > 0; --left) texts.emplace_back(reader.text());
  return texts;
}

void put_options(std::string& out, const OptionTexts& options) {
  put_number(out, options.size());
  for (const auto& [name, values] : options) {
    put_text(out, name);
    put_texts(out, values);
  }
}

OptionTexts read_options(ByteReader& reader) {
  OptionTexts options;
  for (uint64_t left = reader.number(); left > 0; --left) {
    const std::string name(reader.text());
    options[name] = read_texts(reader);
  }
  return options;
}

}  // namespace

NodeConfig* Config::find(NodeId id) {
  const auto found = std::ranges::find(nodes, id, &NodeConfig::id);
  return found == nodes.end() ? nullptr : &*found;
}

std::vector<NodeId> Config::node_ids() const {
  std::vector<NodeId> ids;
  for (const NodeConfig& node : nodes) ids.push_back(node.id);
  return ids;
}

std::vector<NodeId> Config::active_nodes() const {
  std::vector<NodeId> active;
  for (const NodeConfig& node : nodes) {
    if (!node.draining) active.push_back(node.id);
  }
  return active;
}

PlacementOptions Config::placement_options() const {
  return {settings.policy, settings.epsilon, settings.reserve, active_nodes()};
}

std::vector<NodeId> Config::balanced_index_owners() const {
  const std::vector<NodeId> active = active_nodes();
  std::array<size_t, kMaxNodes> wanted{};
  for (size_t bucket = 0; bucket < kIndexBuckets; ++bucket)
    ++wanted[index(active[bucket % active.size()])];
  std::vector<NodeId> owners = index_owners;
  std::vector<size_t> homeless;
  for (size_t bucket = 0; bucket < kIndexBuckets; ++bucket) {
    if (bucket < owners.size() && wanted[index(owners[bucket])] > 0) {
      --wanted[index(owners[bucket])];
    } else {
      homeless.push_back(bucket);
    }
  }
  owners.resize(kIndexBuckets);
  auto next = homeless.begin();
  for (const NodeId node : active) {
    for (size_t left = wanted[index(node)]; left > 0; --left) owners[*next++] = node;
  }
  return owners;
}

std::string encode(const Config& config) {
  std::string out;
  put_number(out, kVersion);
  put_number(out, config.cluster);
  put_options(out, config.settings.texts());
  put_options(out, config.last_flags);
  put_number(out, config.nodes.size());
  for (const NodeConfig& node : config.nodes) {
    put_byte(out, index(node.id));
    put_byte(out, node.draining);
    put_texts(out, node.replicas);
    put_text(out, node.replaced);
  }
  for (const NodeId owner : config.index_owners) put_byte(out, index(owner));
  return out;
}

Config decode_config(std::string_view bytes) {
  ByteReader reader(bytes, "the store's config");
  check_version(reader.number(), kVersion, "the store's config");
  Config config{.cluster = reader.number()};
  config.settings.set_all(read_options(reader));
  config.last_flags = read_options(reader);
  for (uint64_t left = reader.number(); left > 0; --left) {
    NodeConfig node{NodeId{reader.byte()}};
    node.draining = reader.byte() != 0;
    node.replicas = read_texts(reader);
    node.replaced = reader.text();
    if (node.replicas.empty() || (!config.nodes.empty() && node.id <= config.nodes.back().id))
      reader.damaged();
    config.nodes.push_back(std::move(node));
  }
  for (const char owner : reader.take(kIndexBuckets)) {
    config.index_owners.push_back(static_cast<NodeId>(owner));
    if (config.find(config.index_owners.back()) == nullptr) reader.damaged();
  }
  if (config.active_nodes().empty()) reader.damaged();
  return config;
}

std::vector<Replicas> parse_node_list(std::string_view text) {
  std::vector<Replicas> nodes;
  std::set<std::string> seen;
  for (const std::string& node : split_at(text, ',')) {
    nodes.emplace_back();
    for (const std::string& replica : split_at(node, '+')) {
      const std::string& address = nodes.back().emplace_back(Address::parse(replica).text());
      if (!seen.insert(address).second) fail("{} is listed twice", address);
    }
  }
  if (nodes.size() > kMaxNodes) {
    fail(ErrorKind::kLimit, "a cluster has at most {} nodes, not {}", kMaxNodes, nodes.size());
  }
  return nodes;
}

std::string node_list_text(const std::vector<Replicas>& nodes) {
  std::string text;
  for (const Replicas& replicas : nodes) {
    for (const std::string& address : replicas) {
      if (!text.empty()) text += &address == replicas.data() ? ',' : '+';
      text += address;
    }
  }
  return text;
}

}  // namespace uf

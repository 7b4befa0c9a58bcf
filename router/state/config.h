#pragma once

#include "router/state/settings.h"

namespace uf {

using Replicas = std::vector<std::string>;  // The addresses of one node.

struct NodeConfig {
  NodeId id{};
  Replicas replicas;
  bool draining = false;
  std::string replaced;  // One of the replicas, which goes once the others are current.
};

// What a store is, as opposed to what it holds. The journal and every node keep a copy.
struct Config {
  uint64_t cluster = 0;
  Settings settings;
  std::vector<NodeConfig> nodes;     // By ascending id.
  std::vector<NodeId> index_owners;  // For each bucket.
  // The flags of the latest start. One that is merely repeated does not undo a change made since.
  OptionTexts last_flags;

  NodeConfig* find(NodeId id);
  std::vector<NodeId> node_ids() const;
  std::vector<NodeId> active_nodes() const;  // Those that are not draining.
  PlacementOptions placement_options() const;
  // The index owners, with as few changes as give each active node its even share.
  std::vector<NodeId> balanced_index_owners() const;
};

std::string encode(const Config& config);
Config decode_config(std::string_view bytes);

// "A1+A2,B1+B2", as --nodes has it. Parsing throws for a bad or repeated address.
std::vector<Replicas> parse_node_list(std::string_view text);
std::string node_list_text(const std::vector<Replicas>& nodes);

}  // namespace uf

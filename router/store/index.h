#pragma once

#include <unordered_set>

#include "router/catalog/open_entry.h"
#include "router/state/config.h"

namespace uf {

// The router's side of the index: which node has each key, and the writes to it.
class Index {
 public:
  // Buckets on their way to new owners. Writes go to both meanwhile.
  struct Handover {
    std::vector<NodeId> owners;
    std::unordered_set<std::string> overwritten;  // Keys whose copies are out of date.
  };

  Index(const Config& config, OpenEntry& entry) : config_(config), entry_(entry) {}

  NodeId owner_of(std::string_view key) const { return config_.index_owners[index_bucket_of(key)]; }

  void write(Effect::Kind kind, std::string_view key, std::string_view value) {
    const uint16_t bucket = index_bucket_of(key);
    const NodeId owner = config_.index_owners[bucket];
    entry_.add(owner, {kind, {.key = key}, value});
    if (!handover || handover->owners[bucket] == owner) return;
    entry_.add(handover->owners[bucket], {kind, {.key = key}, value});
    // An add may find the key missing at the new owner only because its copy has yet to come.
    if (kind == Effect::Kind::kIndexSet) handover->overwritten.emplace(key);
  }

  std::optional<Handover> handover;  // IndexTransfer sets it, for as long as it lives.

 private:
  const Config& config_;
  OpenEntry& entry_;
};

}  // namespace uf

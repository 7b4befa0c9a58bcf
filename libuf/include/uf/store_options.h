#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace uf {

// The options that are kept with a store. One that is left out keeps its stored value, or in a
// new store its default.
struct StoreOptions {
  std::optional<double> epsilon;          // Spare room on each node, between 0 and 1. Default 0.1.
  std::optional<uint64_t> reserve;        // The item count provisioned for. Default 10,000.
  std::optional<std::string> policy;      // Default "adaptive".
  std::optional<std::string> oversize;    // "spread", the default, or "refuse".
  std::optional<uint64_t> max_set_size;   // Default 0, for no limit.
  std::vector<std::string> deny_keys;     // Keys that may not be created or joined.
  std::optional<bool> deny_placeholders;  // The same for null, undefined and the like.
  std::optional<uint64_t> move_rate;      // Items moved per second. Default 0, for no limit.
  std::optional<uint64_t> feed_mib;       // How much of the change feed is kept. Default 16.
  std::optional<bool> keep_edges;         // Record which keys were joined. Default false.
  std::vector<std::string> max_per_set;   // Rules such as "user=1".

  bool operator==(const StoreOptions&) const = default;
};

}  // namespace uf

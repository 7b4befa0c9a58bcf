#pragma once

#include <filesystem>
#include <optional>
#include <vector>

// How a whole store lies in one directory, for embedded mode and `ufctl up` alike:
//
//   DIR/router      the journal
//   DIR/node-0      the first node, and so on
//   DIR/replica-0   with `ufctl up --ha`, the first node's second replica, and so on
//   DIR/etcd        with `ufctl up --ha`, the etcd members
namespace uf {

struct StoreLayout {
  std::filesystem::path router;
  std::filesystem::path etcd;
  std::vector<std::filesystem::path> nodes;
  std::vector<std::filesystem::path> replicas;  // Empty unless it is replicated.

  // Finds the store's directories, or for a new one creates them, with `nodes` nodes or else 4.
  // Throws if an existing store has another number of nodes than is asked for, or is replicated and
  // that is not asked for.
  static StoreLayout open(const std::filesystem::path& directory, std::optional<uint64_t> nodes,
                          bool replicated = false);
};

}  // namespace uf

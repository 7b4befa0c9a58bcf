#include "libuf/disk/open_tables.h"

#include <fmt/core.h>

#include <algorithm>

#include "libuf/base/descriptors.h"

namespace uf {

uint64_t open_tables_for_each(size_t nodes) {
  constexpr uint64_t kForTheProcess = 128;   // A node's connections, or an embedded journal.
  constexpr uint64_t kForEachNode = 8;       // Its log, manifest, lock and tables being written.
  constexpr uint64_t kLeastOpenTables = 10;  // RocksDB keeps no fewer.
  const uint64_t without_tables = kForTheProcess + nodes * kForEachNode;
  if (descriptor_limit() < without_tables + nodes * kLeastOpenTables) raise_descriptor_limit();
  require_descriptors(without_tables,
                      nodes == 1 ? "a node" : fmt::format("a store of {} nodes", nodes));
  return std::clamp((descriptor_limit() - without_tables) / nodes, kLeastOpenTables,
                    kMostOpenTables);
}

}  // namespace uf

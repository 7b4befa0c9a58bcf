#pragma once

#include <filesystem>

#include "libuf/disk/disk.h"
#include "libuf/disk/open_tables.h"

namespace uf {

// The version of everything that a node's or a journal's directory holds.
inline constexpr uint64_t kDirectoryVersion = 2;

inline constexpr size_t kMostRangeStartBytes = 3;

struct RocksOptions {
  std::filesystem::path directory;
  std::string kind;           // "node" or "journal". A directory of the other kind is refused.
  uint64_t memory_mib = 256;  // For write buffers, cached blocks, indexes and filters together.
  bool compress = true;
  bool read_only = false;
  uint64_t open_tables = kMostOpenTables;
  // Whether it opens though damage took its latest synced commits. That suits a node: it then shows
  // an earlier position, and the router either sends the rest again or finds it outdated.
  bool may_fall_behind = false;
  // Speeds up writes whose keys come in order. No erased range may then start at a key of more than
  // kMostRangeStartBytes.
  bool has_sorted_writes = false;
  // Rewrites records less often, for more disk space. That suits a database that keeps growing,
  // and whose new keys fall all over the old ones.
  bool merges_lazily = false;
  // Gives nearly all the memory to the write buffers. That suits a database that is seldom read,
  // and whose records are soon erased.
  bool is_a_queue = false;
};

inline RocksOptions node_disk_options(std::filesystem::path directory, uint64_t memory_mib,
                                      size_t nodes_in_process = 1) {
  return {.directory = std::move(directory),
          .kind = "node",
          .memory_mib = memory_mib,
          .open_tables = open_tables_for_each(nodes_in_process),
          .may_fall_behind = true,
          .has_sorted_writes = true,
          .merges_lazily = true};
}

// Opens the RocksDB in the directory, creating both if need be. It shows all commits up to some
// point, and drops a torn end of its log. If it refuses for damage, it has changed no file.
std::unique_ptr<Disk> open_rocks_disk(const RocksOptions& options);

}  // namespace uf

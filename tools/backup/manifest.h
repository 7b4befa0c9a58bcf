#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace uf::backup {

using Options = std::map<std::string, std::vector<std::string>>;  // As UF.CONFIG has them.

// The file of one node's contents.
struct Part {
  uint64_t node = 0;
  uint64_t bytes = 0;
  uint64_t checksum = 0;
};

std::filesystem::path part_path(const std::filesystem::path& directory, uint64_t node);

// What a backup holds. It is written last, so a directory without one is no backup.
struct Manifest {
  // With edges or forbidden pairs it is of version 2. Any other is still of version 1.
  bool has_pairs = false;
  uint64_t position = 0;  // In the journal of the store that it came from.
  uint64_t items = 0;
  uint64_t index_entries = 0;
  Options options;
  std::vector<Part> parts;

  // Throws if it is missing, damaged or of a newer format.
  static Manifest read(const std::filesystem::path& directory);
  void write(const std::filesystem::path& directory) const;  // Synced, with the directory.

  uint64_t bytes() const;  // Of all parts.
};

}  // namespace uf::backup

#pragma once

#include <optional>

#include "libuf/disk/open_file.h"

namespace uf {

// The file SYNCED: the number of a database's latest commit that is known to be durable. RocksDB
// cannot tell a log that lost its end, or is gone, from one that was never longer.
//
//   commit number (8 bytes, big-endian), XXH3 of those bytes (the same)
//
// The mark is written after each sync and not synced itself, so it costs little and never says too
// much. After a power cut it may say too little.
class SyncMark {
 public:
  // Nothing if the file is missing or damaged.
  static std::optional<uint64_t> read(const std::filesystem::path& directory);

  // Makes the file say `commit`, durably.
  SyncMark(const std::filesystem::path& directory, uint64_t commit);

  void write(uint64_t commit) const;
  void sync() const { file_.sync(); }

 private:
  OpenFile file_;
};

}  // namespace uf

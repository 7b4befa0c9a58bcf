#include "libuf/disk/rocks_compactor.h"

#include <utility>

namespace uf {

rocksdb::Status RocksCompactor::compact(rocksdb::BottommostLevelCompaction last_level) {
  rocksdb::CompactRangeOptions options;
  options.exclusive_manual_compaction = false;
  options.bottommost_level_compaction = last_level;
  return db_.CompactRange(options, nullptr, nullptr);
}

void RocksCompactor::reclaim() {
  const std::lock_guard lock(mutex_);
  wanted_ = true;
  if (std::exchange(running_, true)) return;
  if (thread_.joinable()) thread_.join();
  thread_ = std::thread([this] {
    // A failure that matters shows again in the next write, or as damage.
    while (take_request()) compact(rocksdb::BottommostLevelCompaction::kForceOptimized);
  });
}

bool RocksCompactor::take_request() {
  const std::lock_guard lock(mutex_);
  return running_ = std::exchange(wanted_, false);
}

// The compaction begins by flushing the write buffer, after which the old logs are deleted.
std::optional<rocksdb::Status> RocksCompactor::scrub(std::chrono::milliseconds patience) {
  if (!scrubbing_.valid()) {
    scrubbing_ = std::async(std::launch::async,
                            [this] { return compact(rocksdb::BottommostLevelCompaction::kForce); });
  }
  if (scrubbing_.wait_for(patience) != std::future_status::ready) return {};
  return scrubbing_.get();
}

void RocksCompactor::stop() {
  if (!thread_.joinable() && !scrubbing_.valid()) return;
  db_.DisableManualCompaction();
  if (thread_.joinable()) thread_.join();
  scrubbing_ = {};  // It waits for its thread.
  db_.EnableManualCompaction();
}

}  // namespace uf

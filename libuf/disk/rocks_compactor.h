#pragma once

#include <rocksdb/db.h>

#include <future>
#include <mutex>
#include <optional>
#include <thread>

namespace uf {

// Compacts a whole database on request, on threads of its own.
class RocksCompactor {
 public:
  explicit RocksCompactor(rocksdb::DB& db) : db_(db) {}
  RocksCompactor(const RocksCompactor&) = delete;
  ~RocksCompactor() { stop(); }

  void reclaim();
  // As Disk::scrub. It gives nothing until that has ended.
  std::optional<rocksdb::Status> scrub(std::chrono::milliseconds patience);
  void stop();

 private:
  rocksdb::Status compact(rocksdb::BottommostLevelCompaction last_level);
  bool take_request();

  rocksdb::DB& db_;
  std::mutex mutex_;
  bool wanted_ = false;
  bool running_ = false;
  std::thread thread_;
  std::future<rocksdb::Status> scrubbing_;
};

}  // namespace uf

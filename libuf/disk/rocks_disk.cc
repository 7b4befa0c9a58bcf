#include "libuf/disk/rocks_disk.h"

#include <rocksdb/db.h>
#include <rocksdb/filter_policy.h>
#include <rocksdb/table.h>

#include <array>
#include <cstdarg>
#include <cstdio>
#include <mutex>
#include <thread>

#include "libuf/base/check.h"
#include "libuf/base/log.h"
#include "libuf/disk/directory_label.h"

namespace uf {
namespace {

void check(const rocksdb::Status& status, const std::string& directory) {
  if (status.ok()) return;
  const std::string text = status.ToString();
  if (text.find("lock") != std::string::npos && text.find("/LOCK") != std::string::npos) {
    fail("{} is in use by another process; stop it, or choose another --data", directory);
  }
  if (status.IsCorruption()) fail("{} is corrupt: {}", directory, text);
  fail(status.IsIOError() ? ErrorKind::kUnavailable : ErrorKind::kInvalid, "cannot use {}: {}",
       directory, text);
}

// RocksDB's own log file lies on the same disk, and Debian's build aborts if that is full.
class ErrorLog : public rocksdb::Logger {
 public:
  ErrorLog() : Logger(rocksdb::ERROR_LEVEL) {}

  void Logv(const char*, va_list) override {}
  void Logv(rocksdb::InfoLogLevel level, const char* format, va_list values) override {
    if (level != rocksdb::ERROR_LEVEL && level != rocksdb::FATAL_LEVEL) return;
    std::array<char, 512> text{};
    std::vsnprintf(text.data(), text.size(), format, values);
    log::error("RocksDB: {}", text.data());
  }
};

rocksdb::Options tuned(const RocksOptions& wanted) {
  const size_t memory = wanted.memory_mib << 20;
  rocksdb::BlockBasedTableOptions table;
  table.block_cache = rocksdb::NewLRUCache(memory / 2, /*num_shard_bits=*/0);
  table.cache_index_and_filter_blocks = true;
  table.filter_policy.reset(rocksdb::NewBloomFilterPolicy(10));
  table.block_size = 8 << 10;

  rocksdb::Options options;
  options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  options.write_buffer_size = memory / 8;
  options.max_write_buffer_number = 3;
  // Most index keys that are looked up are absent. A filter spares searching the buffer for them.
  options.memtable_whole_key_filtering = true;
  options.memtable_prefix_bloom_size_ratio = 0.02;
  // Small files keep each index and filter small enough for the cache.
  options.target_file_size_base = std::min<size_t>(memory / 4, 64 << 20);
  options.compression = wanted.compress ? rocksdb::kLZ4Compression : rocksdb::kNoCompression;
  options.level_compaction_dynamic_level_bytes = true;
  // The default would silently drop all that follows a damaged record in the log.
  options.wal_recovery_mode = rocksdb::WALRecoveryMode::kTolerateCorruptedTailRecords;
  options.allow_fallocate = false;  // It would claim a whole write buffer's worth of disk.
  options.max_open_files = 512;
  options.max_file_opening_threads = 1;
  options.info_log = std::make_shared<ErrorLog>();
  options.stats_dump_period_sec = options.stats_persist_period_sec = 0;
  return options;
}

class RocksView : public DiskView {
 public:
  // Takes over the snapshot. With none, it reads the latest state.
  RocksView(rocksdb::DB& db, const rocksdb::Snapshot* snapshot) : db_(db), snapshot_(snapshot) {}
  ~RocksView() override {
    if (snapshot_ != nullptr) db_.ReleaseSnapshot(snapshot_);
  }

  std::vector<std::optional<std::string>> get_all(std::span<const std::string> keys) override {
    const std::vector<rocksdb::Slice> slices(keys.begin(), keys.end());
    std::vector<rocksdb::PinnableSlice> found(keys.size());
    std::vector<rocksdb::Status> statuses(keys.size());
    db_.MultiGet(read_options(), db_.DefaultColumnFamily(), keys.size(), slices.data(),
                 found.data(), statuses.data());
    std::vector<std::optional<std::string>> values(keys.size());
    for (size_t i = 0; i < keys.size(); ++i) {
      if (statuses[i].IsNotFound()) continue;
      check(statuses[i], db_.GetName());
      values[i] = found[i].IsPinned() ? found[i].ToString() : std::move(*found[i].GetSelf());
    }
    return values;
  }

  // One pass, unless it meets more records that are erased or not wanted than lookups would cost.
  std::vector<std::optional<std::string>> get_neighbours(
      std::span<const std::string> keys) override {
    if (keys.empty()) return {};
    constexpr size_t kSkipsPerLookup = 8;  // That take as long.
    constexpr size_t kMostErasedInARow = 64;
    size_t skips_left = kSkipsPerLookup * keys.size();
    rocksdb::ReadOptions options = read_options();
    options.max_skippable_internal_keys = kMostErasedInARow;
    const std::unique_ptr<rocksdb::Iterator> at(db_.NewIterator(options));
    std::vector<std::optional<std::string>> values(keys.size());
    at->Seek(keys[0]);
    for (size_t i = 0; i < keys.size(); ++i) {
      for (; at->Valid() && at->key().ToStringView() < keys[i]; at->Next()) {
        if (--skips_left == 0) return get_all(keys);
      }
      if (at->Valid() && at->key() == keys[i]) values[i].emplace(at->value().ToStringView());
    }
    if (at->status().IsIncomplete()) return get_all(keys);
    check(at->status(), db_.GetName());
    return values;
  }

  void scan(std::string_view from, std::string_view until, const Visitor& visit) override {
    const rocksdb::Slice bound(until);
    rocksdb::ReadOptions options = read_options();
    options.iterate_upper_bound = &bound;
    options.fill_cache = false;
    const std::unique_ptr<rocksdb::Iterator> at(db_.NewIterator(options));
    at->Seek(from);
    while (at->Valid() && visit(at->key().ToStringView(), at->value().ToStringView())) at->Next();
    check(at->status(), db_.GetName());
  }

 private:
  rocksdb::ReadOptions read_options() const {
    rocksdb::ReadOptions options;
    options.snapshot = snapshot_;
    return options;
  }

  rocksdb::DB& db_;
  const rocksdb::Snapshot* snapshot_;
};

class RocksBatch : public DiskBatch {
 public:
  explicit RocksBatch(rocksdb::DB& db) : db_(db) {}

  void put(std::string_view key, std::string_view value) override {
    check(batch_.Put(key, value), db_.GetName());
  }
  void erase(std::string_view key) override { check(batch_.Delete(key), db_.GetName()); }
  void erase_range(std::string_view from, std::string_view until) override {
    check(batch_.DeleteRange(from, until), db_.GetName());
  }
  void commit(bool sync) override {
    rocksdb::WriteOptions options;
    options.sync = sync;
    check(db_.Write(options, &batch_), db_.GetName());
  }

 private:
  rocksdb::DB& db_;
  rocksdb::WriteBatch batch_;
};

class RocksDisk : public Disk {
 public:
  explicit RocksDisk(rocksdb::DB* db) : db_(db), latest_(*db, nullptr) {}
  ~RocksDisk() override {
    if (!reclaimer_.joinable()) return;
    db_->DisableManualCompaction();
    reclaimer_.join();
  }

  std::vector<std::optional<std::string>> get_all(std::span<const std::string> keys) override {
    return latest_.get_all(keys);
  }
  std::vector<std::optional<std::string>> get_neighbours(
      std::span<const std::string> keys) override {
    return latest_.get_neighbours(keys);
  }
  void scan(std::string_view from, std::string_view until, const Visitor& visit) override {
    latest_.scan(from, until, visit);
  }
  std::unique_ptr<DiskBatch> begin() override { return std::make_unique<RocksBatch>(*db_); }
  std::unique_ptr<DiskView> snapshot() override {
    return std::make_unique<RocksView>(*db_, db_->GetSnapshot());
  }

  void reclaim() override {
    const std::lock_guard lock(mutex_);
    reclaim_wanted_ = true;
    if (std::exchange(reclaiming_, true)) return;
    if (reclaimer_.joinable()) reclaimer_.join();
    reclaimer_ = std::thread([this] {
      rocksdb::CompactRangeOptions options;
      options.exclusive_manual_compaction = false;
      options.bottommost_level_compaction = rocksdb::BottommostLevelCompaction::kForceOptimized;
      // A failure that matters shows again in the next write.
      while (take_reclaim_request()) db_->CompactRange(options, nullptr, nullptr);
    });
  }

 private:
  bool take_reclaim_request() {
    const std::lock_guard lock(mutex_);
    return reclaiming_ = std::exchange(reclaim_wanted_, false);
  }

  std::unique_ptr<rocksdb::DB> db_;
  RocksView latest_;
  std::mutex mutex_;
  bool reclaim_wanted_ = false;
  bool reclaiming_ = false;
  std::thread reclaimer_;
};

}  // namespace

bool holds_rocks_disk(const std::filesystem::path& directory) { return has_label(directory); }

std::unique_ptr<Disk> open_rocks_disk(const RocksOptions& wanted) try {
  const std::string directory = wanted.directory;
  const bool labelled = check_label(directory, wanted.kind, kDirectoryVersion);
  if (wanted.read_only && !labelled)
    fail("{} is not the directory of a {}", directory, wanted.kind);
  if (labelled && !std::filesystem::exists(wanted.directory / "CURRENT")) {
    fail("{} is corrupt: its file CURRENT is missing", directory);
  }
  rocksdb::Options options = tuned(wanted);
  options.create_if_missing = !labelled;
  std::filesystem::create_directories(directory);
  rocksdb::DB* db = nullptr;
  check(wanted.read_only ? rocksdb::DB::OpenForReadOnly(options, directory, &db)
                         : rocksdb::DB::Open(options, directory, &db),
        directory);
  auto disk = std::make_unique<RocksDisk>(db);
  if (!labelled) {
    disk->scan("", "\xff", [&](auto, auto) -> bool {
      fail("{} holds a database without ufstore's label, the file UFSTORE", directory);
    });
    write_label(directory, wanted.kind, kDirectoryVersion);
  }
  return disk;
} catch (const std::filesystem::filesystem_error& error) {
  fail("cannot use {}: {}", wanted.directory.string(), error.code().message());
}

}  // namespace uf

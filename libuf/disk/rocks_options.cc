#include "libuf/disk/rocks_options.h"

#include <rocksdb/filter_policy.h>
#include <rocksdb/slice_transform.h>
#include <rocksdb/table.h>

#include <array>
#include <cstdarg>
#include <cstdio>

#include "libuf/base/log.h"

namespace uf {
namespace {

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

// Has an insert into the write buffer start where the last one of its kind of record ended. RocksDB
// 7.8 would mix the hints of erased ranges with those of keys, and lose keys, so it leaves out the
// short keys with which ranges start.
class FirstLetter : public rocksdb::SliceTransform {
 public:
  const char* Name() const override { return "ufstore.FirstLetter"; }
  rocksdb::Slice Transform(const rocksdb::Slice& key) const override { return {key.data(), 1}; }
  bool InDomain(const rocksdb::Slice& key) const override {
    return key.size() > kMostRangeStartBytes;
  }
};

// Only sorted runs of like size are merged, and all of them once the rest outgrow the oldest.
void merge_lazily(rocksdb::Options& options) {
  options.compaction_style = rocksdb::kCompactionStyleUniversal;
  options.level0_file_num_compaction_trigger = 8;  // How many runs a read may have to look at.
  options.compaction_options_universal.min_merge_width = 3;
  options.compaction_options_universal.size_ratio = 20;
  options.compaction_options_universal.max_size_amplification_percent = 100;
}

}  // namespace

rocksdb::Options tuned_options(const RocksOptions& wanted) {
  const size_t memory = wanted.memory_mib << 20;
  rocksdb::BlockBasedTableOptions table;
  table.block_cache =
      rocksdb::NewLRUCache(memory / (wanted.is_a_queue ? 16 : 2), /*num_shard_bits=*/0);
  table.cache_index_and_filter_blocks = true;
  table.filter_policy.reset(rocksdb::NewBloomFilterPolicy(10));
  table.block_size = 8 << 10;

  rocksdb::Options options;
  options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  options.write_buffer_size = wanted.is_a_queue ? memory / 16 * 7 : memory / 8;
  options.max_write_buffer_number = wanted.is_a_queue ? 2 : 3;
  // Most index keys that are looked up are absent. A filter spares searching the buffer for them.
  options.memtable_whole_key_filtering = true;
  options.memtable_prefix_bloom_size_ratio = 0.02;
  if (wanted.has_sorted_writes)
    options.memtable_insert_with_hint_prefix_extractor = std::make_shared<FirstLetter>();
  // Small files keep each index and filter small enough for the cache.
  options.target_file_size_base = std::min<size_t>(memory / 4, 64 << 20);
  options.compression = wanted.compress ? rocksdb::kLZ4Compression : rocksdb::kNoCompression;
  if (wanted.merges_lazily) {
    merge_lazily(options);
  } else {
    options.level_compaction_dynamic_level_bytes = true;
  }
  // Writes may be slowed down for compactions, but never stopped: one that meets damage never ends.
  options.level0_stop_writes_trigger = 1 << 20;
  options.hard_pending_compaction_bytes_limit = 0;
  options.allow_fallocate = false;  // It would claim a whole write buffer's worth of disk.
  options.max_open_files = static_cast<int>(wanted.open_tables) + 10;  // It keeps 10 for the rest.
  options.table_cache_numshardbits = 0;  // Each shard would round its part of the limit up.
  options.max_file_opening_threads = 1;
  options.info_log = std::make_shared<ErrorLog>();
  options.stats_dump_period_sec = options.stats_persist_period_sec = 0;
  return options;
}

}  // namespace uf

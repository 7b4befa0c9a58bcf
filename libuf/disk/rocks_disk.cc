#include "libuf/disk/rocks_disk.h"

#include <algorithm>
#include <utility>

#include "libuf/base/check.h"
#include "libuf/base/log.h"
#include "libuf/disk/commit_count.h"
#include "libuf/disk/directory_label.h"
#include "libuf/disk/rocks_compactor.h"
#include "libuf/disk/rocks_opening.h"
#include "libuf/disk/rocks_view.h"
#include "libuf/disk/sync_mark.h"

namespace uf {
namespace {

class RocksDisk : public Disk {
 public:
  explicit RocksDisk(const RocksOptions& wanted)
      : opened_(open_database(wanted)), has_sorted_writes_(wanted.has_sorted_writes) {
    if (!wanted.read_only) mark_.emplace(wanted.directory, opened_.latest_commit);
  }

  // What is in tables no longer depends on a log, which people take for a file that may be removed.
  ~RocksDisk() override {
    compactor_.stop();
    if (!mark_ || !wrote_soundly_ || std::uncaught_exceptions() > 0) return;
    try {
      rocksdb::FlushOptions at_once;
      at_once.allow_write_stall = true;
      check(db_.Flush(at_once));
      mark_->write(opened_.latest_commit);
      mark_->sync();
    } catch (const std::exception& error) {
      log::info("the latest writes stay in the log: {}", error.what());
    }
  }

  std::vector<std::optional<std::string>> get_all(std::span<const std::string> keys) override {
    return latest_->get_all(keys);
  }
  std::vector<std::optional<std::string>> get_neighbours(
      std::span<const std::string> keys) override {
    return latest_->get_neighbours(keys);
  }
  void scan(std::string_view from, std::string_view until, const Visitor& visit) override {
    latest_->scan(from, until, visit);
  }
  std::unique_ptr<DiskBatch> begin() override { return std::make_unique<Batch>(*this); }
  std::unique_ptr<DiskView> snapshot() override {
    return make_rocks_view(opened_, db_.GetSnapshot());
  }

  void reclaim() override {
    if (compacts_) compactor_.reclaim();
  }

  // The MANIFEST lists the first and last key of every table since the database was opened.
  bool scrub(std::chrono::milliseconds patience) override {
    const std::optional<rocksdb::Status> status = compactor_.scrub(patience);
    if (status) check(*status);
    return status.has_value();
  }

  // A compaction would have to read the old tables to find them erased, so they are dropped whole.
  // By then the commit hides all that they hold, and a crash in between does no harm.
  void replace_all(std::string_view key, std::string_view value) override {
    set_compacting(false);
    compactor_.stop();
    check(db_.PauseBackgroundWork());  // Waits for the compactions that are under way.
    std::vector<rocksdb::LiveFileMetaData> tables;
    db_.GetLiveFilesMetaData(&tables);
    check(db_.ContinueBackgroundWork());

    rocksdb::WriteBatch restated;
    restate_first_commit(restated);
    commit(restated, /*sync=*/false);
    Disk::replace_all(key, value);
    // RocksDB lets go only of its oldest table.
    std::ranges::sort(tables, {}, [](const rocksdb::LiveFileMetaData& table) {
      return std::pair(-table.level, table.largest_seqno);
    });
    for (const rocksdb::LiveFileMetaData& table : tables) check(db_.DeleteFile(table.name));
    opened_.watch->forget();
    set_compacting(true);
  }

  std::string damage() override {
    // RocksDB would try the same compaction again every second.
    if (opened_.watch->hinders_compaction()) set_compacting(false);
    return opened_.watch->first_damage();
  }

 private:
  class Batch : public DiskBatch {
   public:
    explicit Batch(RocksDisk& disk) : disk_(disk), batch_(disk.usual_batch_bytes_) {}

    void put(std::string_view key, std::string_view value) override {
      disk_.check(batch_.Put(key, value));
    }
    void erase(std::string_view key) override { disk_.check(batch_.Delete(key)); }
    void erase_range(std::string_view from, std::string_view until) override {
      UF_CHECK(!disk_.has_sorted_writes_ || from.size() <= kMostRangeStartBytes);
      disk_.opened_.may_have_erased_ranges = true;
      disk_.check(batch_.DeleteRange(from, until));
    }
    void commit(bool sync) override { disk_.commit(batch_, sync); }

   private:
    RocksDisk& disk_;
    rocksdb::WriteBatch batch_;
  };

  void check(const rocksdb::Status& status) const { check_status(status, db_.GetName()); }

  void commit(rocksdb::WriteBatch& batch, bool sync) {
    constexpr size_t kMostReservedBytes = 8 << 20;
    usual_batch_bytes_ =
        std::clamp(2 * batch.GetDataSize(), usual_batch_bytes_ / 2, kMostReservedBytes);
    wrote_soundly_ = false;
    count_commit(batch, ++opened_.latest_commit);
    rocksdb::WriteOptions options;
    options.sync = sync;
    check(db_.Write(options, &batch));
    if (sync && mark_) mark_->write(opened_.latest_commit);
    wrote_soundly_ = true;
  }

  void set_compacting(bool wanted) {
    if (std::exchange(compacts_, wanted) != wanted)
      check(db_.SetOptions({{"disable_auto_compactions", wanted ? "false" : "true"}}));
  }

  OpenedDatabase opened_;
  bool has_sorted_writes_;
  rocksdb::DB& db_ = *opened_.db;
  std::unique_ptr<DiskView> latest_ = make_rocks_view(opened_);
  RocksCompactor compactor_{db_};
  std::optional<SyncMark> mark_;  // Unless it is read-only.
  bool wrote_soundly_ = false;    // There was a commit, and the latest succeeded.
  bool compacts_ = true;
  size_t usual_batch_bytes_ = 0;  // A new batch reserves them, lest it be copied as it grows.
};

}  // namespace

std::unique_ptr<Disk> open_rocks_disk(const RocksOptions& options) {
  return std::make_unique<RocksDisk>(options);
}

}  // namespace uf

#include "libuf/disk/rocks_opening.h"

#include <endian.h>

#include <algorithm>
#include <cstring>

#include "libuf/base/check.h"
#include "libuf/base/log.h"
#include "libuf/base/system_failure.h"
#include "libuf/disk/commit_count.h"
#include "libuf/disk/directory_label.h"
#include "libuf/disk/rocks_options.h"
#include "libuf/disk/sync_mark.h"

namespace uf {
namespace {

namespace fs = std::filesystem;

// A power cut may keep later parts of the unsynced log and lose earlier ones. RocksDB ends its
// replay at a record that it cannot read, but passes over zeros and over a log that ends early.
class StopAtGap : public rocksdb::WalFilter {
 public:
  const char* Name() const override { return "StopAtGap"; }

  WalProcessingOption LogRecordFound(unsigned long long, const std::string&,
                                     const rocksdb::WriteBatch& batch, rocksdb::WriteBatch*,
                                     bool*) override {
    uint64_t stored = 0;  // A batch starts with the sequence number of its first change.
    std::memcpy(&stored, batch.Data().data(), sizeof stored);
    if (next_sequence_ && le64toh(stored) > *next_sequence_)
      return WalProcessingOption::kStopReplay;
    next_sequence_ = le64toh(stored) + batch.Count();
    return WalProcessingOption::kContinueProcessing;
  }

 private:
  std::optional<uint64_t> next_sequence_;
};

// The lock that RocksDB itself takes when it opens a database for writing.
class DirectoryLock {
 public:
  explicit DirectoryLock(const fs::path& directory) {
    const ExitIfOutOfMemory guard;  // RocksDB allocates under a mutex that all databases share.
    check_status(rocksdb::Env::Default()->LockFile(directory / "LOCK", &lock_), directory);
  }
  DirectoryLock(const DirectoryLock&) = delete;
  ~DirectoryLock() { rocksdb::Env::Default()->UnlockFile(lock_).PermitUncheckedError(); }

 private:
  rocksdb::FileLock* lock_ = nullptr;
};

bool tables_may_have_erased_ranges(rocksdb::DB& db) {
  rocksdb::TablePropertiesCollection tables;
  return !db.GetPropertiesOfAllTables(&tables).ok() ||
         std::ranges::any_of(
             tables, [](const auto& table) { return table.second->num_range_deletions > 0; });
}

enum class Mode { kRead, kWrite, kCreate };

// Without `drops_bad_end`, a record of the log that cannot be read is an error.
OpenedDatabase open_in(Mode mode, const RocksOptions& wanted, bool drops_bad_end) {
  OpenedDatabase opened{std::make_shared<DamageWatch>(wanted.directory)};
  rocksdb::Options options = tuned_options(wanted);
  options.create_if_missing = mode == Mode::kCreate;
  options.listeners.push_back(opened.watch);
  options.wal_recovery_mode = drops_bad_end
                                  ? rocksdb::WALRecoveryMode::kPointInTimeRecovery
                                  : rocksdb::WALRecoveryMode::kTolerateCorruptedTailRecords;
  if (drops_bad_end) opened.log_filter = std::make_unique<StopAtGap>();
  options.wal_filter = opened.log_filter.get();
  rocksdb::DB* db = nullptr;
  const ExitIfOutOfMemory guard;  // It takes the same lock as DirectoryLock.
  check_status(mode == Mode::kRead ? rocksdb::DB::OpenForReadOnly(options, wanted.directory, &db)
                                   : rocksdb::DB::Open(options, wanted.directory, &db),
               wanted.directory);
  opened.db.reset(db);
  opened.latest_commit = latest_commit(*db);
  // Only opening for writing moves the log's contents into tables.
  opened.may_have_erased_ranges = mode == Mode::kRead || tables_may_have_erased_ranges(*db);
  return opened;
}

OpenedDatabase create_database(const RocksOptions& wanted) {
  fs::create_directories(wanted.directory);
  OpenedDatabase opened = open_in(Mode::kCreate, wanted, /*drops_bad_end=*/false);
  const std::unique_ptr<rocksdb::Iterator> at(opened.db->NewIterator({}));
  at->SeekToFirst();
  check_status(at->status(), wanted.directory);
  if (at->Valid()) {
    fail("{} holds a database without ufstore's label, the file UFSTORE",
         wanted.directory.string());
  }
  write_label(wanted.directory, wanted.kind, kDirectoryVersion);
  return opened;
}

std::string describe_loss(const fs::path& directory, uint64_t found, uint64_t synced) {
  return fmt::format(
      "{} is corrupt: it had synced {} writes but holds only the first {}, so a *.log file or its "
      "MANIFEST is lost, cut short or damaged",
      directory.string(), synced, found);
}

// Opening for writing deletes the files that RocksDB could make no use of, which may be the only
// copy of the lost writes. Links take no room until then.
fs::path keep_files(const fs::path& directory, uint64_t synced) {
  fs::path kept = directory / fmt::format("damaged-{}", synced);
  fs::create_directory(kept);
  for (const fs::directory_entry& file : fs::directory_iterator(directory)) {
    const fs::path name = file.path().filename();
    if (!file.is_regular_file() || name == "LOCK" || name == "SYNCED") continue;
    if (!fs::exists(kept / name)) fs::create_hard_link(file, kept / name);
  }
  return kept;
}

OpenedDatabase open_existing(const RocksOptions& wanted) {
  const fs::path& directory = wanted.directory;
  if (!file_exists(directory / "CURRENT"))
    fail("{} is corrupt: its file CURRENT is missing", directory.string());
  std::optional<DirectoryLock> lock;
  if (!wanted.read_only) lock.emplace(directory);
  const std::optional<uint64_t> synced = SyncMark::read(directory);
  // Only the mark tells a torn write from damage to what was synced.
  const bool drops_bad_end = synced || wanted.may_fall_behind;

  // Reading comes first, since it changes no file.
  OpenedDatabase opened = open_in(Mode::kRead, wanted, drops_bad_end);
  if (synced && opened.latest_commit < *synced) {
    const std::string loss = describe_loss(directory, opened.latest_commit, *synced);
    if (!wanted.may_fall_behind) fail("{}; put that file back, or replace the directory", loss);
    log::error("{}. It goes on from there, and its old files are kept in {} until you remove them",
               loss, keep_files(directory, *synced).string());
  }
  if (wanted.read_only) return opened;
  opened.db.reset();
  lock.reset();
  return open_in(Mode::kWrite, wanted, drops_bad_end);
}

}  // namespace

OpenedDatabase open_database(const RocksOptions& wanted) try {
  if (const uint64_t version = check_label(wanted.directory, wanted.kind, kDirectoryVersion)) {
    OpenedDatabase opened = open_existing(wanted);
    // Old records stay readable, but earlier releases could not read the ones that are to come.
    if (version < kDirectoryVersion && !wanted.read_only)
      write_label(wanted.directory, wanted.kind, kDirectoryVersion);
    return opened;
  }
  if (wanted.read_only)
    fail("{} is not the directory of a {}", wanted.directory.string(), wanted.kind);
  return create_database(wanted);
} catch (const fs::filesystem_error& error) {
  throw system_failure("cannot use " + wanted.directory.string(), error.code().value());
}

}  // namespace uf

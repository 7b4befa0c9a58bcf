// The records, with big-endian positions:
//
//   e position   the entry
//   f position   its events, if it has any
//   m            version, epoch

#include "router/journal/local_journal.h"

#include <deque>
#include <map>

#include "libuf/base/bytes.h"
#include "libuf/base/system_failure.h"
#include "libuf/disk/directory_label.h"
#include "libuf/disk/rocks_disk.h"

namespace uf {
namespace {

constexpr uint64_t kVersion = 1;
constexpr char kEntry = 'e';
constexpr char kEvents = 'f';
const std::string kMetaKey = "m";

// The journal's blocking half.
class JournalFile {
 public:
  explicit JournalFile(const DiskOpener& open_disk) : open_disk_(open_disk), disk_(open_disk()) {}

  JournalContents load(Epoch epoch_above) {
    JournalContents contents{epoch_above + 1};
    if (const auto meta = disk_->get(kMetaKey)) {
      ByteReader reader(*meta, "the journal's state record");
      check_version(reader.number(), kVersion, "the journal");
      contents.epoch = std::max(contents.epoch, reader.number() + 1);
    }
    std::map<Position, JournalRecord> records;
    disk_->scan_prefix(kEntry, [&](auto key, auto value) {
      records[entries_.emplace_back(number_in_key(key))].entry = value;
      return true;
    });
    disk_->scan_prefix(kEvents, [&](auto key, auto value) {
      records[events_.emplace_back(number_in_key(key))].events = value;
      return true;
    });
    for (auto& [position, record] : records) {
      contents.records.emplace_back(std::move(record)).position = position;
    }
    std::string meta;
    put_number(meta, kVersion);
    put_number(meta, contents.epoch);
    const auto batch = disk_->begin();
    batch->put(kMetaKey, meta);
    batch->commit(/*sync=*/true);
    return contents;
  }

  void append(const std::vector<JournalRecord>& records) {
    const auto batch = disk_->begin();
    for (const JournalRecord& record : records) {
      batch->put(ordered_key(kEntry, entries_.emplace_back(record.position)), record.entry);
      if (record.events.empty()) continue;
      batch->put(ordered_key(kEvents, events_.emplace_back(record.position)), record.events);
    }
    batch->commit(/*sync=*/true);
  }

  void trim(Position entries_below, Position events_below) {
    const auto batch = disk_->begin();
    for (; !entries_.empty() && entries_.front() < entries_below; entries_.pop_front()) {
      batch->erase(ordered_key(kEntry, entries_.front()));
    }
    for (; !events_.empty() && events_.front() < events_below; events_.pop_front()) {
      batch->erase(ordered_key(kEvents, events_.front()));
    }
    batch->commit(/*sync=*/false);
  }

  void scrub() {
    while (!disk_->scrub(std::chrono::seconds(1))) {
    }
    disk_.reset();
    disk_ = open_disk_();
  }

 private:
  const DiskOpener& open_disk_;
  std::unique_ptr<Disk> disk_;
  std::deque<Position> entries_;
  std::deque<Position> events_;
};

class LocalJournal : public Journal {
 public:
  LocalJournal(DiskOpener open_disk, std::unique_ptr<Worker> worker)
      : open_disk_(std::move(open_disk)), worker_(std::move(worker)) {}

  void open(Epoch epoch_above, Observer observer) override {
    observer_ = std::move(observer);
    run([this, epoch_above] {
      auto contents =
          std::make_shared<JournalContents>(file_.emplace(open_disk_).load(epoch_above));
      return [this, contents] { observer_.opened(std::move(*contents)); };
    });
  }

  void append(std::vector<JournalRecord> records, std::function<void()> done) override {
    run([this, records = std::move(records), done = std::move(done)] {
      if (!records.empty()) file_->append(records);
      return done;
    });
  }

  void trim(Position entries_below, Position events_below) override {
    run([=, this] {
      file_->trim(entries_below, events_below);
      return nullptr;
    });
  }

  void scrub(Position, Position, std::function<void(JournalScrub)> done) override {
    run([this, done = std::move(done)] {
      file_->scrub();
      return [done] { done({}); };
    });
  }

  bool is_replicated() const override { return false; }

 private:
  void run(Worker::Job job) {
    worker_->run([this, job = std::move(job)]() -> std::function<void()> {
      try {
        return failed_ ? nullptr : job();
      } catch (const DiskDamage& damage) {
        return give_up(damage, /*permanent=*/true);
      } catch (const Error& error) {
        return give_up(error, error.kind() != ErrorKind::kUnavailable);
      } catch (const std::exception& exception) {
        // It may have come through RocksDB, which is not safe to use after that.
        return give_up(as_error(exception), /*permanent=*/true);
      }
    });
  }

  std::function<void()> give_up(const Error& error, bool permanent) {
    failed_ = true;
    return [this, reason = std::string(error.message()), permanent] {
      observer_.lost(reason, permanent);
    };
  }

  DiskOpener open_disk_;
  Observer observer_;
  std::optional<JournalFile> file_;  // Like failed_, only the worker touches it.
  bool failed_ = false;
  std::unique_ptr<Worker> worker_;  // Last, so that it stops first.
};

}  // namespace

DiskOpener journal_disk(const std::string& directory, uint64_t memory_mib) {
  // It is read only at a start, and most of what it holds is trimmed within a second.
  return [=] {
    if (const std::string kind = label_kind(directory);
        kind == kMovingJournalKind || kind == kMovedJournalKind) {
      fail(
          "the store in {} was switched to etcd, so its local journal is outdated; start the "
          "router with --etcd",
          directory);
    }
    return open_rocks_disk({.directory = directory,
                            .kind = kJournalKind,
                            .memory_mib = memory_mib,
                            .compress = false,
                            .open_tables = kOpenTablesOfJournal,
                            .is_a_queue = true});
  };
}

std::unique_ptr<Journal> make_local_journal(DiskOpener open_disk, std::unique_ptr<Worker> worker) {
  return std::make_unique<LocalJournal>(std::move(open_disk), std::move(worker));
}

}  // namespace uf

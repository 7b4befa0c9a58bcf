// The steps, any of which may be the last before a crash:
//
//   1. Open the local journal, whose lock proves that its router has stopped.
//   2. Become the leader, with a higher epoch, and find the shared journal empty.
//   3. Label the directory as moving. From here on it cannot serve on its own.
//   4. Append all its records at once.
//   5. Label it as moved, so that its records never come back into an etcd that was emptied.

#include "router/etcd/switchover.h"

#include "libuf/base/check.h"
#include "libuf/base/log.h"
#include "libuf/disk/directory_label.h"
#include "libuf/disk/rocks_disk.h"
#include "router/journal/local_journal.h"

namespace uf {
namespace {

class Switchover : public Journal {
 public:
  Switchover(EventLoop& loop, std::filesystem::path directory, const std::string& kind,
             std::unique_ptr<Journal> shared)
      : directory_(std::move(directory)),
        was_started_(kind == kMovingJournalKind),
        local_(make_local_journal(
            [this, kind] {
              return open_rocks_disk({directory_, kind});
            },
            std::make_unique<ThreadWorker>(loop))),
        shared_(std::move(shared)) {}

  void open(Epoch epoch_above, Observer observer) override {
    observer_ = std::move(observer);
    local_->open(epoch_above,
                 {.opened = [this](auto contents) { open_shared(std::move(contents)); },
                  .lost = observer_.lost});
  }

  void append(std::vector<JournalRecord> records, std::function<void()> done) override {
    shared_->append(std::move(records), std::move(done));
  }
  void trim(Position entries_below, Position events_below) override {
    shared_->trim(entries_below, events_below);
  }
  void scrub(Position entries_below, Position events_below,
             std::function<void(JournalScrub)> done) override {
    shared_->scrub(entries_below, events_below, std::move(done));
  }
  bool is_replicated() const override { return true; }

 private:
  void open_shared(JournalContents local) {
    records_ = std::move(local.records);
    const auto standing_by = [this](const Standby& standby) {
      if (!standby.leader.empty() && is_unmoved()) return refuse();
      observer_.standing_by(standby);
    };
    shared_->open(local.epoch, {[this](auto contents) { move_records(std::move(contents)); },
                                standing_by, observer_.lost});
  }

  void move_records(JournalContents shared) {
    if (!shared.records.empty() && is_unmoved()) return refuse();
    if (!shared.records.empty() || records_.empty()) return finish(std::move(shared));
    if (!relabel(kMovingJournalKind)) return;
    shared_->append(records_, [this, epoch = shared.epoch] {
      log::info("the journal has moved from {} to etcd", directory_.string());
      finish({epoch, std::move(records_)});
    });
  }

  void finish(JournalContents contents) {
    local_.reset();
    records_ = {};
    if (relabel(kMovedJournalKind)) observer_.opened(std::move(contents));
  }

  bool is_unmoved() const { return !was_started_ && !records_.empty(); }

  void refuse() const {
    observer_.lost(
        fmt::format("{} holds a store's journal, but its --etcd-prefix is in use already; to move "
                    "that store to etcd choose another prefix, and to join the one that is there "
                    "leave --data out",
                    directory_.string()),
        /*permanent=*/true);
  }

  bool relabel(std::string_view kind) const {
    try {
      write_label(directory_, kind, kDirectoryVersion);
      return true;
    } catch (const std::exception& error) {
      observer_.lost(error.what(), /*permanent=*/true);
      return false;
    }
  }

  const std::filesystem::path directory_;
  bool was_started_;
  Observer observer_;
  std::vector<JournalRecord> records_;
  std::unique_ptr<Journal> local_;
  std::unique_ptr<Journal> shared_;
};

}  // namespace

std::unique_ptr<Journal> with_switchover(EventLoop& loop, const std::filesystem::path& directory,
                                         std::unique_ptr<Journal> shared) {
  const std::string kind = directory.empty() ? "" : label_kind(directory);
  if (kind.empty() || kind == kMovedJournalKind) return shared;
  // A directory of any other kind is refused when it is opened as a journal.
  return std::make_unique<Switchover>(
      loop, directory, kind == kMovingJournalKind ? kind : kJournalKind, std::move(shared));
}

}  // namespace uf

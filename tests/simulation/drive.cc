#include "tests/simulation/drive.h"

#include <utility>

#include "libuf/base/check.h"

namespace uf::simulation {

template <typename NodeStart>
class Drive::Reader : public NodeStart {
 public:
  explicit Reader(Drive& drive) : drive_(drive) {}

  std::vector<std::optional<std::string>> get_all(std::span<const std::string> keys) override {
    std::vector<std::optional<std::string>> values;
    for (const std::string& key : keys) {
      drive_.check_readable(key);
      const auto found = records().find(key);
      values.push_back(found == records().end() ? std::nullopt : std::optional(found->second));
    }
    return values;
  }

  void scan(std::string_view from, std::string_view until,
            const DiskView::Visitor& visit) override {
    for (auto at = records().lower_bound(from); at != records().end() && at->first < until; ++at) {
      drive_.check_readable(at->first);
      if (!visit(at->first, at->second)) break;
    }
  }

 protected:
  Drive& drive() const { return drive_; }

 private:
  virtual const Drive::Records& records() const = 0;
  Drive& drive_;
};

class Drive::Snapshot : public Reader<DiskView> {
 public:
  explicit Snapshot(Drive& drive) : Reader(drive), records_(drive.records_) {}

 private:
  const Drive::Records& records() const override { return records_; }
  Drive::Records records_;
};

class Drive::Batch : public DiskBatch {
 public:
  explicit Batch(Drive& drive) : drive_(drive) {}

  void put(std::string_view key, std::string_view value) override {
    changes_.push_back({std::string(key), std::string(key) + '\0', std::string(value)});
  }
  void erase(std::string_view key) override { erase_range(key, std::string(key) + '\0'); }
  void erase_range(std::string_view from, std::string_view until) override {
    changes_.push_back({std::string(from), std::string(until), std::nullopt});
  }

  void commit(bool sync) override {
    drive_.check_room();
    Records& records = drive_.records_;
    Undo& undo = drive_.unsynced_.emplace_back();
    for (Change& change : changes_) {
      auto at = records.lower_bound(change.from);
      for (; at != records.end() && at->first < change.until; at = records.erase(at)) {
        drive_.damaged_keys_.erase(at->first);
        undo.emplace_back(at->first, std::move(at->second));
      }
      if (!change.value) continue;
      undo.emplace_back(change.from, std::nullopt);
      records.emplace_hint(at, std::move(change.from), std::move(*change.value));
    }
    drive_.finish_commit(sync);
  }

 private:
  struct Change {  // Erases the range, and then puts the value at its start.
    std::string from;
    std::string until;
    std::optional<std::string> value;
  };

  Drive& drive_;
  std::vector<Change> changes_;
};

class Drive::OpenDisk : public Reader<Disk> {
 public:
  using Reader::Reader;

  std::unique_ptr<DiskBatch> begin() override { return std::make_unique<Batch>(drive()); }
  std::unique_ptr<DiskView> snapshot() override { return std::make_unique<Snapshot>(drive()); }
  void reclaim() override {}
  bool scrub(std::chrono::milliseconds) override { return drive().world_->random.one_in(2); }
  void replace_all(std::string_view key, std::string_view value) override {
    Disk::replace_all(key, value);
    drive().world_->coverage.hit(Path::kDamagedRefill,
                                 !std::exchange(drive().damage_found_, {}).empty());
  }
  std::string damage() override { return drive().damage_found_; }

 private:
  const Records& records() const override { return drive().records_; }
};

std::unique_ptr<Disk> Drive::open() {
  check_room();
  unsynced_.clear();
  damage_found_.clear();
  return std::make_unique<OpenDisk>(*this);
}

Drive::Records Drive::durable_records() const {
  Records durable = records_;
  for (auto commit = unsynced_.rbegin(); commit != unsynced_.rend(); ++commit)
    undo(*commit, durable);
  return durable;
}

void Drive::lose_unsynced() {
  for (size_t left = world_->random.between(0, unsynced_.size()); left > 0; --left) {
    world_->coverage.hit(Path::kUnsyncedLost);
    undo(unsynced_.back(), records_);
    unsynced_.pop_back();
  }
}

void Drive::undo(const Undo& commit, Records& records) {
  for (auto change = commit.rbegin(); change != commit.rend(); ++change) {
    records.erase(change->first);
    if (change->second) records.emplace(change->first, *change->second);
  }
}

void Drive::check_room() {
  if (world_->now() >= full_until_) return;
  world_->coverage.hit(Path::kDiskFull);
  fail(ErrorKind::kUnavailable, "no space left on the drive");
}

void Drive::check_readable(const std::string& key) {
  if (!damaged_keys_.contains(key)) return;
  damage_found_ = "a record of the drive is corrupt";
  throw DiskDamage(damage_found_);
}

void Drive::finish_commit(bool sync) {
  if (std::exchange(will_crash_, false)) throw Crash();
  if (!sync) return;
  if (std::exchange(sync_will_fail_, false)) {
    world_->coverage.hit(Path::kFailedSync);
    lose_unsynced();
    fail(ErrorKind::kUnavailable, "the sync failed");
  }
  unsynced_.clear();
}

}  // namespace uf::simulation

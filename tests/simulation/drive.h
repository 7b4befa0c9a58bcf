#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "libuf/disk/disk.h"
#include "tests/simulation/world.h"

namespace uf::simulation {

// A disk in memory that outlives the processes that open it, and can misbehave.
class Drive {
 public:
  using Records = std::map<std::string, std::string, std::less<>>;
  struct Crash {};  // Thrown out of a commit, to end the process right there.

  explicit Drive(World& world) : world_(&world) {}

  std::unique_ptr<Disk> open();
  const Records& records() const { return records_; }
  Records durable_records() const;

  void lose_unsynced();  // As a power cut does: any number of the latest unsynced commits.
  void wipe() { *this = Drive(*world_); }
  void fill_up_for(Time span) { full_until_ = world_->now() + span; }
  void fail_next_sync() { sync_will_fail_ = true; }
  void crash_in_next_commit() { will_crash_ = true; }
  // Reads of the record fail until it is written again, or until mend.
  void damage(std::string key) { damaged_keys_.insert(std::move(key)); }
  void mend() {
    damaged_keys_.clear();
    damage_found_.clear();
  }
  bool is_damaged() const { return !damaged_keys_.empty() || !damage_found_.empty(); }

 private:
  class Batch;
  template <typename Base>
  class Reader;
  class Snapshot;
  class OpenDisk;
  using Undo = std::vector<std::pair<std::string, std::optional<std::string>>>;

  static void undo(const Undo& commit, Records& records);
  void check_room();
  void check_readable(const std::string& key);
  void finish_commit(bool sync);

  World* world_;
  Records records_;
  std::vector<Undo> unsynced_;
  std::set<std::string> damaged_keys_;
  std::string damage_found_;
  Time full_until_{};
  bool sync_will_fail_ = false;
  bool will_crash_ = false;
};

}  // namespace uf::simulation

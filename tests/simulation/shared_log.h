#pragma once

#include <map>

#include "router/journal/journal.h"
#include "tests/simulation/world.h"

namespace uf::simulation {

// Stands in for etcd: a journal that never loses a write, with a lease that routers compete for.
// A router learns that it was deposed only when it next hears from here.
class SharedLog {
 public:
  explicit SharedLog(World& world) : world_(world) {}

  // `elected` is called the moment that the lease is won, which is before the router knows.
  std::unique_ptr<Journal> connect(const Timeline& router, std::string name,
                                   std::function<void(Position end)> elected);

  void fail_next_append() { append_will_fail_ = true; }  // With an unknown outcome.
  void end_lease() { lease_ends_ = {}; }
  void wipe();

 private:
  class Connection;

  World& world_;
  std::map<Position, JournalRecord> records_;
  Epoch epoch_ = 0;
  std::string leader_;
  Time lease_ends_{};
  bool append_will_fail_ = false;
};

}  // namespace uf::simulation

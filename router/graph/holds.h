#pragma once

#include "router/graph/hold.h"

namespace uf {

// Which sets are held. A hold gets all its sets at once or none, so no two can wait for each other.
// It ends some time after its last owner has dropped it, and by the next poll.
class Holds {
 public:
  explicit Holds(const GraphWiring& wiring);

  const GraphWiring& with() const { return with_; }
  bool empty() const { return entries_.empty(); }
  bool is_held(SetId set) const { return held_.contains(set); }
  bool keeps_any_missing(Keys keys) const;
  uint64_t releases() const { return releases_; }

  // After a refusal by either, try again once there have been more releases.
  bool are_free(std::span<const SetId> sets, Keys keys_to_write = {});
  std::shared_ptr<Hold> take(std::vector<SetId> sets, const Hold::Wants& wants);  // Or null.

  // A client may stall between the loading of its hold and its command. So a hold that is *left
  // waiting* ends after a while, unless it is claimed. That is false if it has ended.
  void leave_waiting(const Hold& hold);
  bool claim(const Hold& hold);

  void poll();

 private:
  struct Entry {
    std::shared_ptr<Hold> hold;
    size_t bytes = 0;
    std::optional<Time> ends_at;
  };

  void release_unused();

  GraphWiring with_;
  std::list<Entry> entries_;
  std::unordered_set<SetId> held_;
  size_t bytes_ = 0;
  uint64_t releases_ = 0;
  bool someone_waits_ = false;
};

}  // namespace uf

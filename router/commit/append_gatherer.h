#pragma once

#include <algorithm>
#include <utility>

#include "router/runtime/environment.h"

namespace uf {

// Decides how long the next append waits for more requests to share it.
//
// A client that sends one request at a time comes back just after its append has ended. If the next
// append began at once, such clients would fall into two groups that each wait for both syncs. So a
// append waits for as many requests as there were at the end of the last one, but no longer than
// that one took. A lone such client never waits, and neither does a request after a lull.
class AppendGatherer {
 public:
  explicit AppendGatherer(Time longest_wait) : longest_wait_(longest_wait) {}

  void note_request_for_next_append() { ++for_next_append_; }
  void note_request_for_running_append() { ++for_running_append_; }

  void append_started(Time now) {
    for_running_append_ = std::exchange(for_next_append_, 0);
    started_ = now;
  }
  void append_ended(Time now) {
    expected_ = for_running_append_ + for_next_append_;
    deadline_ = now + std::min(now - started_, longest_wait_);
  }

  bool is_gathering(Time now) const {
    return for_next_append_ < expected_ && expected_ <= kMostRequests && now < deadline_;
  }
  Time deadline() const { return deadline_; }

 private:
  // Serving more than these takes as long as a sync, so it is better done during one.
  static constexpr size_t kMostRequests = 128;

  Time longest_wait_;
  size_t for_next_append_ = 0;
  size_t for_running_append_ = 0;
  size_t expected_ = 0;
  Time started_{};
  Time deadline_{};
};

}  // namespace uf

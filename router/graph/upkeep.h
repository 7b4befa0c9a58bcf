#pragma once

#include "router/graph/tour.h"

namespace uf {

// The tours that the store makes by itself: one gives the sets from before --keep-edges their
// edges, and one counts the sets that were over a limit of --max-per-set before it was made.
class Upkeep {
 public:
  explicit Upkeep(Holds& holds) : holds_(holds), with_(holds.with()) {}

  void follow_settings();  // At the start and after every change, before the next checkpoint.
  void poll();

  // As of the latest count. Nothing before the first has ended.
  std::optional<uint64_t> rule_breakers() const { return rule_breakers_; }

 private:
  struct Chore {
    Jobs::Handle job;
    Time not_before{};
  };

  bool may_begin(Chore& chore);
  Job<> mend_all();
  Job<> count_rule_breakers();

  Holds& holds_;
  const GraphWiring& with_;
  Chore mending_;
  Chore census_;
  uint64_t limits_hash_ = 0;  // 0 for none.
  std::optional<uint64_t> rule_breakers_;
  std::optional<uint64_t> counted_at_event_;  // The feed's end when the latest count began.
};

}  // namespace uf

#pragma once

#include "router/graph/holds.h"

namespace uf {

// Goes through all sets but the single keys that need no mending, in the order of their oldest
// members, and holds some at a time. A set that is not changed meanwhile is met exactly once.
class Tour {
 public:
  Tour(Holds& holds, const Hold::Wants& wants, Birth from = 0)
      : holds_(holds), wants_(wants), cursor_(from) {}

  bool is_over() const { return is_over_; }
  Birth cursor() const { return cursor_; }  // Where another tour would go on, or 0 once it is over.

  Job<std::shared_ptr<Hold>> next();  // Loaded. It may have no sets.

 private:
  Birth choose_sets(const Load* load, Needs::Page page, size_t most_sets,
                    std::vector<SetId>& sets) const;

  Holds& holds_;
  Hold::Wants wants_;
  Birth cursor_;
  bool is_over_ = false;
};

}  // namespace uf

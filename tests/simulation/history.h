#pragma once

#include <map>
#include <memory>
#include <vector>

#include "libuf/base/ids.h"
#include "tests/model/model.h"
#include "tests/simulation/world.h"

namespace uf::simulation {

using test::Line;
using test::Model;
using test::refusal;
using test::text_of;

using Request = std::vector<Line>;  // One command, or several that form a transaction.

// One router's time in charge, from its opening the journal. Requests take effect in the order in
// which its sessions accept them. The next term starts from a prefix of them, which has to hold
// all that any reply reveals, even one that arrives later.
struct Term {
  struct Write {
    Request request;
    Position position;  // Of the last entry that can hold a part of it.
  };
  struct Extent {
    size_t writes = 0;
    uint64_t end_of_feed = 0;
  };

  Model model;
  std::vector<Write> writes;  // Those of earlier terms too.
  Extent revealed;
  std::optional<Extent> survived;  // Set once a later term has begun.
  bool over = false;               // Its router has dropped it.
  Position capacity_noted_at = UINT64_MAX;

  void reveal(Extent extent);
};

// The terms, one after the other, and the capacity in force at each position of the journal.
class History {
 public:
  History(World& world, Model first);

  // `end` is the journal's last position. It only says which prefix to expect: every reply that
  // follows, and the final comparison, hold the store to that.
  std::shared_ptr<Term> begin_term(Position end);
  const Term& latest() const { return *latest_; }

  void note_settled(size_t writes) { settled_writes_ = std::max(settled_writes_, writes); }
  void note_capacity(Position position, uint64_t capacity);
  uint64_t highest_capacity(Position after, Position through) const;

  // Between these two, terms begin on an empty journal, and no request may be sent.
  void lose_journal();
  // Checks what a rebuild found against what was last settled, and goes on from there.
  void adopt(Model found, bool must_be_exact);

 private:
  Model replay(size_t writes) const;
  void check_nothing_settled_is_lost(const Model& found) const;

  World& world_;
  Model base_;  // Before the first write.
  std::shared_ptr<Term> latest_ = std::make_shared<Term>();
  size_t settled_writes_ = 0;
  bool rebuilding_ = false;
  std::map<Position, uint64_t> capacities_;
};

}  // namespace uf::simulation

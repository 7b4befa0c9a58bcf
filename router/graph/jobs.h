#pragma once

#include <list>
#include <memory>

#include "router/mover/mover.h"
#include "router/runtime/job.h"

namespace uf {

// Runs the jobs that work on held sets, a step of each in turn.
//
// A job that has a large change to write takes *sole charge* of the store. The change then goes
// into one journal entry over many steps, while all other work rests, except for reads of other
// sets.
class Jobs {
 public:
  struct Outcome {
    bool is_done = false;
    std::optional<Error> error;
  };
  // A job is dropped once nobody has its handle, but never while it is in sole charge.
  using Handle = std::shared_ptr<const Outcome>;

  Jobs(Environment& environment, const Tuning& tuning, const OpenEntry& entry, GroupCommit& commits,
       const Mover& mover)
      : environment_(environment),
        tuning_(tuning),
        entry_(entry),
        commits_(commits),
        mover_(mover) {}

  Handle start(Job<> job);  // It takes its first step at once.
  // True if one could go on at once. With `spares_clients`, each rests between its steps.
  bool poll(bool spares_clients);

  bool has_sole_charge() const { return in_charge_ != nullptr; }
  bool may_be_half_made(Tag tag) const { return tag >= first_new_tag_; }  // By the job in charge.
  // For the running job to await. Between the two it must not throw.
  Job<> take_sole_charge();
  Job<> commit_and_hand_back();

 private:
  struct Running {
    Job<> job;
    std::shared_ptr<Outcome> outcome = std::make_shared<Outcome>();
    Time rests_until{};
  };

  Progress step(Running& running);

  Environment& environment_;
  const Tuning& tuning_;
  const OpenEntry& entry_;
  GroupCommit& commits_;
  const Mover& mover_;
  std::list<Running> jobs_;
  const Running* stepping_ = nullptr;
  const Running* in_charge_ = nullptr;
  Tag first_new_tag_ = 0;
};

}  // namespace uf

#include "router/graph/jobs.h"

namespace uf {

Jobs::Handle Jobs::start(Job<> job) {
  const auto running = jobs_.insert(jobs_.end(), {std::move(job)});
  Handle handle = running->outcome;
  step(*running) == Progress::kDone ? void(jobs_.erase(running)) : environment_.wake();
  return handle;
}

Progress Jobs::step(Running& running) {
  stepping_ = &running;
  const Progress progress = running.job.poll();
  if (progress != Progress::kDone) return progress;
  UF_CHECK(in_charge_ != &running);
  running.outcome->is_done = true;
  try {
    running.job.result();
  } catch (const Error& error) {
    running.outcome->error = error;
  }
  return progress;
}

// A job in sole charge does not rest, since all writers wait for it.
bool Jobs::poll(bool spares_clients) {
  bool busy = false;
  jobs_.remove_if([&](Running& running) {
    if (in_charge_ != &running) {
      if (in_charge_ != nullptr) return false;
      if (running.outcome.use_count() == 1) return busy = true;
    }
    const Time started = environment_.now();
    if (started >= running.rests_until) {
      const Progress progress = step(running);
      if (progress != Progress::kBusy || !spares_clients || has_sole_charge()) {
        busy |= progress != Progress::kWaiting;
        return progress == Progress::kDone;
      }
      const Time now = environment_.now();
      running.rests_until = now + tuning_.rest_per_graph_work * (now - started);
    }
    environment_.wake_at(running.rests_until);
    return false;
  });
  return busy;
}

Job<> Jobs::take_sole_charge() {
  while (in_charge_ != nullptr) co_yield Progress::kWaiting;
  in_charge_ = stepping_;
  first_new_tag_ = entry_.counters().next_serial;
  co_yield Progress::kBusy;  // The rest of this poll has not heard of it.
  while (mover_.awaits_nodes()) co_yield Progress::kWaiting;
  commits_.keep_entry_open(true);
}

// Nothing that could show the change has run, so no other reply has to wait for the journal.
Job<> Jobs::commit_and_hand_back() {
  commits_.keep_entry_open(false);
  const uint64_t append = commits_.barrier(/*with_moves=*/true);
  while (commits_.appends_done() < append) co_yield Progress::kWaiting;
  in_charge_ = nullptr;
}

}  // namespace uf

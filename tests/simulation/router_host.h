#pragma once

#include "router/commands/session.h"
#include "router/lifecycle/router.h"
#include "tests/simulation/network.h"
#include "tests/simulation/shared_log.h"

namespace uf::simulation {

// A machine that runs a real router, on the real local journal or on a shared one.
class RouterHost : private Environment {
 public:
  struct Parts {
    World& world;
    Network& network;
    History& history;
    const RouterOptions& options;  // Read at each start.
    SharedLog* shared_log;         // Null for a journal on the router's own drive.
  };

  RouterHost(Parts parts, std::string name);
  ~RouterHost() override;

  void crash(Time downtime);  // It starts again by itself.
  void halt();

  Router* router() { return router_.get(); }  // Null while it is down.
  Store* store() { return router_ ? router_->store() : nullptr; }
  const std::shared_ptr<Term>& term() const { return term_; }
  std::weak_ptr<Session> connect_client(std::function<void()> on_progress);
  // Tells the history the capacity, by the model, for the entries from `first` to the open entry.
  // It also covers those since the last call, as a node's answer can close entries at any time.
  void note_capacity(Position first);

  // A write that takes several steps has its place in the history when the router makes its change.
  // There is one at a time, so that the change can be told from another's.
  bool has_deferred_write();
  void defer_write(std::function<bool()> is_over, std::function<void()> on_made);
  void catch_up_with_deferred_write();

  const std::string name;
  Drive drive;
  Timeline timeline;
  bool is_impostor = false;  // It should give up, which no other router may.

 private:
  class WatchedJournal;

  Time now() override { return parts_.world.now(); }
  uint64_t milliseconds_since_1970() override { return now() / 1ms; }
  uint64_t random() override { return parts_.world.random.next() | 1; }
  void wake() override;
  void wake_at(Time time) override;
  std::unique_ptr<Journal> make_journal() override;
  std::unique_ptr<NodeConnection> connect(const std::string& address) override;

  void start();
  void tick();
  void poll();

  Parts parts_;
  Access access_;
  std::shared_ptr<Term> term_;
  std::unique_ptr<Router> router_;
  std::vector<std::shared_ptr<Session>> sessions_;
  struct DeferredWrite {
    uint64_t reworks_before;
    std::function<bool()> is_over;  // Made or not.
    std::function<void()> on_made;
  };
  std::optional<DeferredWrite> deferred_write_;
  bool poll_is_due_ = false;
  bool alarm_is_set_ = false;
  bool crashing_ = false;
};

}  // namespace uf::simulation

#pragma once

#include "tests/simulation/client.h"
#include "tests/simulation/faults.h"
#include "tests/simulation/workloads.h"

namespace uf::simulation {

// One seed's run: work under faults, perhaps a rebuild and more of the same, and then an audit of
// the healed store. Everything throws Violation.
class Simulation {
 public:
  explicit Simulation(World& world);
  void run();

 private:
  void work(size_t requests, Time longest = 3s);
  void leave_unsettled();
  void take_turn(CheckedClient& client);
  void rebuild();
  void rebuild_from_nodes(bool settled);
  void audit();

  void wait_until(const char* what, const std::function<bool()>& condition);
  RouterHost& wait_for_leader();
  Reply ask(const Request& request, bool (CheckedClient::*send)(Request));
  void settle();
  Model read_contents();
  void read_edges(Model& found);

  World& world_;
  Scenario scenario_;
  Deployment deployment_;
  Workloads workloads_;
  Faults faults_;
  std::deque<CheckedClient> clients_;
  size_t requests_left_ = 0;
};

}  // namespace uf::simulation

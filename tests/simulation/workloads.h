#pragma once

#include "tests/simulation/deployment.h"

namespace uf::simulation {

// What clients ask for: a mix, drawn for each seed, of the kinds of work in workloads.cc.
class Workloads {
 public:
  explicit Workloads(Deployment& deployment);

  Request next();
  std::string text() const;

  // For the work before a journal is lost. It joins sets that were settled apart, and changes no
  // nodes, since the operator who rebuilds has to know which they are.
  bool before_rebuild = false;

 private:
  struct Kind {
    const char* name;
    uint64_t weight;
    Line (Workloads::*make)();
    bool fits_in_transaction;
  };

  Line unions();
  Line additions();
  Line values();
  Line deletions();
  Line splits();
  Line joins();
  Line forbidden_pairs();
  Line retractions();
  Line explanations();
  Line finds();
  Line value_reads();
  Line index();
  Line feed();
  Line options();
  Line upkeep();
  Line node_changes();

  const Kind& draw_kind();
  std::string key();
  std::pair<std::string, std::string> neighbours();
  std::string value();
  Line with_keys(const char* command, size_t most);
  std::string spare_address();

  Deployment& deployment_;
  const Scenario& scenario_;
  Random& random_;
  std::vector<Kind> kinds_;
  uint64_t requests_per_transaction_;
  uint64_t unions_per_stray_;  // That joins two groups.
  uint64_t values_made_ = 0;
};

}  // namespace uf::simulation

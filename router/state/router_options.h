#pragma once

#include "router/runtime/tuning.h"
#include "router/state/config.h"

namespace uf {

struct RouterOptions {
  // As --nodes gives them. Empty means those that are stored.
  std::vector<Replicas> nodes;
  StoreOptions store;
  // If the journal is empty and the nodes are not, recover from the nodes alone.
  bool rebuild = false;
  std::string secret;  // For the nodes.
  Tuning tuning;
};

}  // namespace uf

#pragma once

#include <uf/client.h>

#include <string>

#include "tools/simulate/trace.h"

namespace uf::simulate {

// What a real store did for a trace's unions, not counting the loading of its items.
struct LiveCounts {
  uint64_t batch = 0;
  uint64_t simulated_moves = 0;  // By the simulator, with that store's options.
  uint64_t moves_planned = 0;
  uint64_t moves = 0;
  uint64_t node_messages = 0;
  uint64_t node_bytes = 0;
};

// Adds the trace's items to an empty store, keyed by their numbers, and sends it the unions `batch`
// at a time, letting it settle after each batch.
LiveCounts feed(Client& store, const Trace& trace, uint64_t batch);

}  // namespace uf::simulate

#pragma once

#include "router/store/store.h"

// A *round* is a run of the placement policy on one set of nodes, from one assignment of origins.
// These build the placement anew from the catalog. Each takes time in proportion to the store.
namespace uf {

// After a restart: the round goes on, with each set at home where its items are.
void resume_round(Store& store);

// After the active nodes changed: a new round starts, with each set's home as its items' origin.
// Returns about how many items will move.
uint64_t start_round(Store& store);

// What start_round would return with this config. Changes nothing.
uint64_t try_round(Store& store, const Config& config);

}  // namespace uf

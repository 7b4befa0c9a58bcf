#pragma once

#include "router/catalog/catalog.h"

// Building the placement anew from the catalog. Each takes time in proportion to the store.
namespace uf {

// After a restart: the round goes on, with each set at home where its items are.
void resume_round(Catalog& catalog, const Config& config);

// After the active nodes changed: a new round starts, with each set's home as its items' origin.
// Returns about how many items will move.
uint64_t start_round(Catalog& catalog, const Config& config);

// What start_round would return. Changes nothing.
uint64_t try_round(Catalog& catalog, const Config& config);

}  // namespace uf

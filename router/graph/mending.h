#pragma once

#include "router/graph/hold.h"
#include "router/graph/rework.h"

namespace uf {

// The members that are about to leave a set, to be erased or else to become a set of their own.
struct Leavers {
  Items items;
  bool are_erased = false;
};

// Plans the writes after which edges connect exactly those who stay, and also those who split off.
// It drops the edges that lead elsewhere, and adds as few unrecorded ones as will do. Those join
// the keys that lost an edge, so that taking back some other edge later parts no more than it would
// have. With no leavers, it plans nothing for a set whose edges are right.
Job<> plan_mending(Hold& hold, SetId set, Leavers leavers, Rework& rework);

}  // namespace uf

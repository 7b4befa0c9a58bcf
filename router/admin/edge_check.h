#pragma once

#include "libuf/base/text.h"
#include "router/graph/mending.h"
#include "router/graph/tour.h"

namespace uf {

// Reports each set whose edges do not connect exactly its members. It passes over those that are
// too large to be read.
inline Job<> check_edges(Holds& holds, std::function<void(std::string)> report) {
  for (Tour tour(holds, {.members = true, .edges = true}); !tour.is_over();) {
    const std::shared_ptr<Hold> hold = co_await tour.next();
    for (const SetId set : hold->sets()) {
      Rework needed;
      co_await plan_mending(*hold, set, Leavers(), needed);
      if (needed.lists.empty()) continue;
      report(fmt::format("the edges of the set of {} do not connect exactly its members",
                         quote(holds.with().catalog.name(set))));
    }
  }
}

}  // namespace uf

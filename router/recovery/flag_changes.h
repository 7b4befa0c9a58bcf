#pragma once

#include "router/state/router_options.h"

namespace uf {

// Brings a stored config in line with the flags of this start. A flag takes effect only if it
// differs from the last start's, so restarting with the old flags never undoes a change that was
// made on the live store. Throws if the nodes given cannot be the store's.
//
// Replicated routers start in any order, and a standby's flags may be older than the last
// leader's. So for them, no recent --nodes takes effect a second time.
void apply_flags(const RouterOptions& options, bool is_replicated, Config& config);

}  // namespace uf

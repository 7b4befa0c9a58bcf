#pragma once

#include "router/embedded/layout.h"
#include "tools/ufctl/supervisor.h"

namespace uf::ctl {

// For `ufctl up --ha`: starts three etcd members, a router that leads and one that stands by.
// `router` is a router's command without --data and --etcd. In it, --listen, --resp and --http may
// each have two addresses. Returns the ready line's fields, as in "listen=A,B resp=C,D etcd=URLS".
std::string start_replicated_routers(Supervisor& supervisor, const StoreLayout& layout,
                                     const Supervisor::Words& router);

}  // namespace uf::ctl

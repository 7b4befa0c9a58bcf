#pragma once

#include <filesystem>

#include "libuf/net/event_loop.h"
#include "router/journal/journal.h"

namespace uf {

// If `directory` holds a local journal, returns one that first moves its records into `shared` and
// then is `shared`. Otherwise returns `shared` itself.
std::unique_ptr<Journal> with_switchover(EventLoop& loop, const std::filesystem::path& directory,
                                         std::unique_ptr<Journal> shared);

}  // namespace uf

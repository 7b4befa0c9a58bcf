#pragma once

#include <uf/client.h>

#include <functional>

namespace uf {

// Reads a snapshot that UF.SNAPSHOT OPEN has answered with `opened`, one node after the other, and
// closes it. Each node has at least one page of effects. If this fails halfway, the router drops
// the snapshot once it has lain unused for a while.
enum class SnapshotPart : uint8_t { kAll, kIndex };
void read_snapshot(Client& store, const Reply& opened, SnapshotPart part,
                   const std::function<void(unsigned node, std::string_view effects)>& visit);

}  // namespace uf

#pragma once

#include "libuf/disk/rocks_opening.h"

namespace uf {

// Takes over the snapshot. With none, the view reads the latest state.
std::unique_ptr<DiskView> make_rocks_view(const OpenedDatabase& opened,
                                          const rocksdb::Snapshot* snapshot = nullptr);

}  // namespace uf

#pragma once

#include <rocksdb/options.h>

#include "libuf/disk/rocks_disk.h"

namespace uf {

// How RocksDB is set up for speed, memory and space.
rocksdb::Options tuned_options(const RocksOptions& wanted);

}  // namespace uf

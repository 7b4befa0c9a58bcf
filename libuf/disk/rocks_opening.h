#pragma once

#include <rocksdb/db.h>
#include <rocksdb/wal_filter.h>

#include "libuf/disk/rocks_disk.h"
#include "libuf/disk/rocks_failures.h"

namespace uf {

struct OpenedDatabase {
  std::shared_ptr<DamageWatch> watch;
  std::unique_ptr<rocksdb::WalFilter> log_filter;  // The database points to it.
  std::unique_ptr<rocksdb::DB> db;
  uint64_t latest_commit = 0;
  bool may_have_erased_ranges = false;
};

// Checks the directory, and opens or creates its database as open_rocks_disk promises.
OpenedDatabase open_database(const RocksOptions& wanted);

}  // namespace uf

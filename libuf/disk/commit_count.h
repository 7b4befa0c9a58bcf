#pragma once

#include <rocksdb/db.h>

// A database counts its commits in records of its own, which have no value:
//
//   # 0        written by the first commit
//   # number   written by that commit, and erased by the next
//
// So a sound database has these two or none. If a stretch of commits is missing, as when one of
// several logs is lost, the record that its first commit would have erased is still there.
namespace uf {

// Makes the batch the commit with this number. They count from 1.
void count_commit(rocksdb::WriteBatch& batch, uint64_t number);

// For a batch after which all older tables are dropped.
void restate_first_commit(rocksdb::WriteBatch& batch);

// The number of the latest commit, or 0. Throws if earlier ones are missing.
uint64_t latest_commit(rocksdb::DB& db);

}  // namespace uf

#include "libuf/disk/commit_count.h"

#include "libuf/base/bytes.h"
#include "libuf/disk/rocks_failures.h"

namespace uf {
namespace {

constexpr char kCommit = '#';

std::string key_of(uint64_t number) { return ordered_key(kCommit, number); }

}  // namespace

void count_commit(rocksdb::WriteBatch& batch, uint64_t number) {
  if (number == 1) {
    restate_first_commit(batch);
  } else {
    // Unlike Delete, this vanishes together with the record, and so seldom reaches a table.
    UF_CHECK(batch.SingleDelete(key_of(number - 1)).ok());
  }
  UF_CHECK(batch.Put(key_of(number), "").ok());
}

void restate_first_commit(rocksdb::WriteBatch& batch) { UF_CHECK(batch.Put(key_of(0), "").ok()); }

uint64_t latest_commit(rocksdb::DB& db) {
  const std::string until(1, kCommit + 1);
  const rocksdb::Slice bound(until);
  rocksdb::ReadOptions options;
  options.iterate_upper_bound = &bound;
  options.ignore_range_deletions = true;  // None covers these, and it could hide damage.
  const std::unique_ptr<rocksdb::Iterator> at(db.NewIterator(options));
  std::vector<uint64_t> numbers;
  for (at->Seek(key_of(0)); at->Valid(); at->Next())
    numbers.push_back(number_in_key(at->key().ToStringView()));
  check_status(at->status(), db.GetName());
  if (numbers.empty()) return 0;
  if (numbers.size() != 2 || numbers[0] != 0) {
    fail(
        "{} is corrupt: some writes before its latest are missing, so a *.log file is lost or its "
        "MANIFEST is damaged",
        db.GetName());
  }
  return numbers[1];
}

}  // namespace uf

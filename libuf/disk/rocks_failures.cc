#include "libuf/disk/rocks_failures.h"

#include <cerrno>
#include <system_error>

#include "libuf/base/check.h"
#include "libuf/base/system_failure.h"
#include "libuf/disk/disk.h"

namespace uf {
namespace {

// RocksDB keeps no errno, so only its text tells the causes apart.
bool mentions(const rocksdb::Status& status, std::string_view words) {
  return status.ToString().find(words) != std::string::npos;
}

bool mentions(const rocksdb::Status& status, int code) {
  return mentions(status, ": " + std::generic_category().message(code));
}

bool is_damage(const rocksdb::Status& status) {
  // It also calls a file corrupt that it was merely unable to open.
  if (system_code_in(status.ToString()) != 0) return false;
  const bool is_bad_sector = mentions(status, "While pread") && mentions(status, EIO);
  const bool is_lost_file = mentions(status, "While open") && mentions(status, ENOENT);
  // What it does not support is a table's footer, which has no checksum.
  return status.IsCorruption() || status.IsNotSupported() || is_bad_sector || is_lost_file;
}

std::string describe_damage(const rocksdb::Status& status, const std::string& directory) {
  return fmt::format("{} is corrupt: {}", directory, status.ToString());
}

}  // namespace

void check_status(const rocksdb::Status& status, const std::string& directory) {
  if (status.ok()) return;
  if (mentions(status, "lock hold by current process"))
    fail("{} is in use by this process already; close it first", directory);
  if (mentions(status, "While lock file") && mentions(status, EAGAIN))
    fail("{} is in use by another process; stop it, or choose another --data", directory);
  if (const int code = system_code_in(status.ToString()))
    throw system_failure("cannot use " + directory, code);
  if (is_damage(status)) fail("{}", describe_damage(status, directory));
  fail(status.IsIOError() ? ErrorKind::kUnavailable : ErrorKind::kInvalid, "cannot use {}: {}",
       directory, status.ToString());
}

void DamageWatch::check_read(const rocksdb::Status& status) {
  if (status.ok()) return;
  if (is_damage(status)) throw DiskDamage(note(status));
  check_status(status, directory_);
}

// A failed compaction has changed nothing, yet RocksDB would refuse all writes from then on.
void DamageWatch::OnBackgroundError(rocksdb::BackgroundErrorReason reason,
                                    rocksdb::Status* status) {
  if (reason != rocksdb::BackgroundErrorReason::kCompaction || !is_damage(*status)) return;
  note(*status);
  *status = rocksdb::Status::OK();
  const std::lock_guard lock(mutex_);
  hinders_compaction_ = true;
}

std::string DamageWatch::note(const rocksdb::Status& status) {
  std::string damage = describe_damage(status, directory_);
  const std::lock_guard lock(mutex_);
  if (first_damage_.empty()) first_damage_ = damage;
  return damage;
}

std::string DamageWatch::first_damage() const {
  const std::lock_guard lock(mutex_);
  return first_damage_;
}

bool DamageWatch::hinders_compaction() const {
  const std::lock_guard lock(mutex_);
  return hinders_compaction_;
}

void DamageWatch::forget() {
  const std::lock_guard lock(mutex_);
  first_damage_.clear();
  hinders_compaction_ = false;
}

}  // namespace uf

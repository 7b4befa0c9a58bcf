#pragma once

#include <rocksdb/listener.h>

#include <mutex>
#include <string>

namespace uf {

// Throws an Error that names the true cause, unless the status is ok.
void check_status(const rocksdb::Status& status, const std::string& directory);

// Remembers the damage that reads and compactions meet, and keeps the database writable after it.
// Any thread may use it.
class DamageWatch : public rocksdb::EventListener {
 public:
  explicit DamageWatch(std::string directory) : directory_(std::move(directory)) {}

  // As check_status, but damage is thrown as DiskDamage.
  void check_read(const rocksdb::Status& status);

  std::string first_damage() const;  // Empty if there was none.
  bool hinders_compaction() const;
  void forget();

  void OnBackgroundError(rocksdb::BackgroundErrorReason reason, rocksdb::Status* status) override;

 private:
  std::string note(const rocksdb::Status& status);

  const std::string directory_;
  mutable std::mutex mutex_;
  std::string first_damage_;
  bool hinders_compaction_ = false;
};

}  // namespace uf

#pragma once

#include <uf/error.h>

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// The narrow interface to storage: an ordered map of bytes with atomic writes. Keys start with a
// lowercase letter. Every failure is thrown as uf::Error, and after any but DiskDamage the disk
// must be closed and opened again.
namespace uf {

// A read met stored bytes that are damaged. Other reads and all writes go on working.
class DiskDamage : public Error {
 public:
  explicit DiskDamage(std::string_view message) : Error(ErrorKind::kUnavailable, message) {}
};

class DiskView {
 public:
  using Visitor = std::function<bool(std::string_view key, std::string_view value)>;

  virtual ~DiskView() = default;

  // The keys must be distinct.
  virtual std::vector<std::optional<std::string>> get_all(std::span<const std::string> keys) = 0;
  // The same for sorted keys that are likely to have few others between them.
  virtual std::vector<std::optional<std::string>> get_neighbours(
      std::span<const std::string> keys) {
    return get_all(keys);
  }
  // Visits the keys in [from, until) in order, while `visit` returns true.
  virtual void scan(std::string_view from, std::string_view until, const Visitor& visit) = 0;

  std::optional<std::string> get(const std::string& key) {
    return std::move(get_all({&key, 1})[0]);
  }
  void scan_prefix(char prefix, const Visitor& visit) {
    scan(std::string(1, prefix), std::string(1, static_cast<char>(prefix + 1)), visit);
  }
};

class DiskBatch {
 public:
  virtual ~DiskBatch() = default;
  virtual void put(std::string_view key, std::string_view value) = 0;
  virtual void erase(std::string_view key) = 0;
  virtual void erase_range(std::string_view from, std::string_view until) = 0;

  // Applies the changes in order, all or none. A sync makes them and all earlier ones durable;
  // without one, a power loss may take the latest commits.
  virtual void commit(bool sync) = 0;
};

// All that a newly opened disk shows is durable. Batches and snapshots must not outlive it.
class Disk : public DiskView {
 public:
  virtual std::unique_ptr<DiskBatch> begin() = 0;
  virtual std::unique_ptr<DiskView> snapshot() = 0;
  // Starts giving the space of erased records back, in the background.
  virtual void reclaim() = 0;
  // Rewrites all files in the background, without what is erased or overwritten and in no snapshot.
  // Call it until it returns true; each call waits up to `patience`. The last traces go when the
  // disk is next opened.
  virtual bool scrub(std::chrono::milliseconds patience) = 0;

  // Durably replaces all records by this one. That needs no read, so it also gets rid of damage.
  // There must be no snapshot.
  virtual void replace_all(std::string_view key, std::string_view value) {
    const auto batch = begin();
    batch->erase_range("a", "{");
    batch->put(key, value);
    batch->commit(/*sync=*/true);
  }

  // The first damage that was found since it was opened, by a read or in the background, or empty.
  virtual std::string damage() = 0;
};

using DiskOpener = std::function<std::unique_ptr<Disk>()>;

}  // namespace uf

#pragma once

#include <algorithm>

#include "libuf/disk/disk.h"

namespace uf {

// Holds back the writes and erasures of values, since RocksDB takes keys much faster in their
// order.
class ValueWrite {
 public:
  // The value must outlive it.
  void put(std::string key, std::string_view value) { changes_.push_back({std::move(key), value}); }
  void erase(std::string key) { changes_.push_back({std::move(key), std::nullopt}); }

  void finish(DiskBatch& batch) {
    std::ranges::stable_sort(changes_, {}, &Change::key);
    for (const auto& [key, value] : changes_) value ? batch.put(key, *value) : batch.erase(key);
  }

 private:
  struct Change {
    std::string key;
    std::optional<std::string_view> value;
  };

  std::vector<Change> changes_;
};

}  // namespace uf

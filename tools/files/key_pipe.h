#pragma once

#include <uf/limits.h>

#include <condition_variable>
#include <cstdint>
#include <cstring>
#include <functional>
#include <mutex>
#include <string_view>
#include <thread>
#include <vector>

#include "libuf/base/check.h"

namespace uf::files {

// What two threads change at once must lie this far apart, or each slows the other.
inline constexpr size_t kCacheLineBytes = 64;

// Copies of keys, in groups. A group may go on in the next batch.
class alignas(kCacheLineBytes) KeyBatch {
 public:
  explicit KeyBatch(size_t full_bytes)
      : full_bytes_(full_bytes), bytes_(full_bytes + kMaxKeyBytes) {}

  void add(std::string_view key, bool starts_group) {
    UF_CHECK(used_bytes_ + key.size() <= bytes_.size());
    char* copy = bytes_.data() + used_bytes_;
    std::memcpy(copy, key.data(), key.size());
    used_bytes_ += key.size();
    keys_.emplace_back(copy, key.size());
    starts_.push_back(static_cast<uint8_t>(starts_group));
  }
  bool is_full() const { return used_bytes_ >= full_bytes_; }  // Until then, any key fits.
  void clear() {
    keys_.clear();
    starts_.clear();
    used_bytes_ = 0;
  }

  const std::vector<std::string_view>& keys() const { return keys_; }
  bool starts_group(size_t key) const { return starts_[key] != 0; }

 private:
  size_t full_bytes_;
  size_t used_bytes_ = 0;
  std::vector<char> bytes_;
  std::vector<std::string_view> keys_;
  std::vector<uint8_t> starts_;
};

// Hands keys to a function on another thread, a batch at a time and in order, so that making them
// and using them take a core each. What the function throws comes out of a later add or flush.
class KeyPipe {
 public:
  using Consume = std::function<void(const KeyBatch&)>;

  explicit KeyPipe(Consume consume);
  KeyPipe(const KeyPipe&) = delete;
  KeyPipe& operator=(const KeyPipe&) = delete;
  ~KeyPipe();  // Keys that were not flushed may be dropped.

  void add(std::string_view key, bool starts_group) {
    filling_->add(key, starts_group);
    if (filling_->is_full()) send(batches_.size() - 1);
  }
  // Returns once the function has had every key.
  void flush() { send(0); }

 private:
  void send(size_t most_waiting);
  void work();

  Consume consume_;
  std::vector<KeyBatch> batches_;  // Used in a circle.
  KeyBatch* filling_;

  std::mutex mutex_;
  std::condition_variable changed_;
  uint64_t sent_ = 0;
  uint64_t consumed_ = 0;
  std::exception_ptr failure_;
  bool is_closing_ = false;
  // One for all batches. A thread for each would often start on the caller's core.
  std::thread worker_;
};

}  // namespace uf::files

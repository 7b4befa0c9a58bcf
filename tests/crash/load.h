#pragma once

#include <array>
#include <atomic>
#include <thread>

#include "tests/support/cluster.h"

namespace uf::test {

// Writers that keep erasing, setting and joining keys of their own, which keeps items moving. Each
// repeats a batch until it is acknowledged, so what the store must hold is known exactly.
class Load {
 public:
  static constexpr uint64_t kKeysPerWriter = 2000;

  explicit Load(const Cluster& cluster) : cluster_(cluster) {}
  ~Load() { stop(); }

  // A writer stops by itself before it comes round to a key again, so no loss is covered up.
  void start();
  void wait_for(uint64_t keys) const;  // Until that many more were acknowledged since the start.
  void stop();                         // Needs a store that takes writes.
  void write(uint64_t keys);           // All three.

  // Fails the test unless every acknowledged write is there and the store verifies.
  void check() const;
  uint64_t acknowledged() const;

 private:
  struct Writer {
    std::atomic<uint64_t> steps = 0;
    std::thread thread;
  };

  void run(size_t writer);

  const Cluster& cluster_;
  std::array<Writer, 3> writers_;
  uint64_t acknowledged_at_start_ = 0;
  std::atomic<bool> stopping_ = false;
};

}  // namespace uf::test

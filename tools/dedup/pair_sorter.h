#pragma once

#include <compare>
#include <cstdint>
#include <optional>

#include "tools/files/sorter.h"

namespace uf::dedup {

struct Pair {
  uint64_t key = 0;
  uint64_t value = 0;

  auto operator<=>(const Pair&) const = default;
};

// A files::Sorter of pairs of numbers, in a few megabytes.
class PairSorter {
 public:
  void add(Pair pair) {
    sorter_.add({pair.key, pair.value});
    ++added_;
  }
  uint64_t added() const { return added_; }
  void sort() { sorter_.sort(); }

  bool empty() const { return sorter_.empty(); }
  Pair front() const { return {sorter_.front().first, sorter_.front().second}; }
  void pop() { sorter_.pop(); }
  // Takes out the front if it has this key, and returns its value.
  std::optional<uint64_t> pop_if(uint64_t key) {
    if (empty() || front().key != key) return {};
    const uint64_t value = front().value;
    pop();
    return value;
  }

 private:
  static constexpr files::ScratchLimits kLimits = {
      .chunk_bytes = 8 << 10, .memory_bytes = 0, .run_bytes = 1 << 20};

  files::ScratchSpace space_{kLimits};
  files::Sorter sorter_{space_};
  uint64_t added_ = 0;
};

}  // namespace uf::dedup

#pragma once

#include <compare>
#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "tools/files/scratch_file.h"

namespace uf::dedup {

struct Pair {
  uint64_t key = 0;
  uint64_t value = 0;

  auto operator<=>(const Pair&) const = default;
};

// Sorts any number of pairs in fixed memory, by merging sorted runs from a file.
// Add them all, call sort, then take them out in order.
class PairSorter {
 public:
  static constexpr size_t kRunPairs = size_t{1} << 17;
  static constexpr size_t kMaxMergedRuns = 256;

  explicit PairSorter(size_t run_pairs = kRunPairs) : run_pairs_(run_pairs) {}

  void add(Pair pair);
  void sort();

  bool empty() const { return heap_.empty(); }
  const Pair& front() const { return heap_.front().pair; }
  void pop();
  // Takes out the front if it has this key, and returns its value.
  std::optional<uint64_t> pop_if(uint64_t key);

 private:
  // What is left of a run: `buffer` from `next` on, then the file from `begin` to `end`.
  struct Run {
    uint64_t begin = 0;
    uint64_t end = 0;
    std::vector<Pair> buffer;
    size_t next = 0;
  };
  struct Head {
    Pair pair;
    size_t run = 0;
  };

  void write_pending();
  void end_run();
  void start_merge(size_t runs);
  void push_next_of(size_t run);

  size_t run_pairs_;
  files::ScratchFile file_;
  std::vector<Pair> pending_;
  std::deque<Run> waiting_;
  std::vector<Run> merging_;
  std::vector<Head> heap_;
};

}  // namespace uf::dedup

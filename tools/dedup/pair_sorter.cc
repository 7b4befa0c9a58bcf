#include "tools/dedup/pair_sorter.h"

#include <algorithm>

namespace uf::dedup {
namespace {

constexpr auto kComesLater = [](const auto& a, const auto& b) { return b.pair < a.pair; };

}  // namespace

void PairSorter::add(Pair pair) {
  pending_.push_back(pair);
  if (pending_.size() == run_pairs_) end_run();
}

void PairSorter::write_pending() {
  file_.append(pending_.data(), pending_.size() * sizeof(Pair));
  pending_.clear();
}

void PairSorter::end_run() {
  std::sort(pending_.begin(), pending_.end());
  const uint64_t begin = file_.size();
  write_pending();
  waiting_.push_back({begin, file_.size()});
}

void PairSorter::sort() {
  end_run();
  while (waiting_.size() > kMaxMergedRuns) {
    const uint64_t begin = file_.size();
    for (start_merge(kMaxMergedRuns); !empty(); pop()) {
      pending_.push_back(front());
      if (pending_.size() == run_pairs_) write_pending();
    }
    write_pending();
    waiting_.push_back({begin, file_.size()});
  }
  pending_.shrink_to_fit();
  start_merge(waiting_.size());
}

void PairSorter::start_merge(size_t runs) {
  merging_.assign(waiting_.begin(), waiting_.begin() + runs);
  waiting_.erase(waiting_.begin(), waiting_.begin() + runs);
  for (size_t run = 0; run < runs; ++run) push_next_of(run);
}

void PairSorter::push_next_of(size_t run) {
  Run& rest = merging_[run];
  if (rest.next == rest.buffer.size()) {
    if (rest.begin == rest.end) return;
    const size_t share = std::max<size_t>(1, run_pairs_ / merging_.size());
    rest.buffer.resize(std::min<uint64_t>(share, (rest.end - rest.begin) / sizeof(Pair)));
    file_.read(rest.begin, rest.buffer.data(), rest.buffer.size() * sizeof(Pair));
    rest.begin += rest.buffer.size() * sizeof(Pair);
    rest.next = 0;
  }
  heap_.push_back({rest.buffer[rest.next++], run});
  std::push_heap(heap_.begin(), heap_.end(), kComesLater);
}

void PairSorter::pop() {
  std::pop_heap(heap_.begin(), heap_.end(), kComesLater);
  const size_t run = heap_.back().run;
  heap_.pop_back();
  push_next_of(run);
}

std::optional<uint64_t> PairSorter::pop_if(uint64_t key) {
  if (empty() || front().key != key) return {};
  const uint64_t value = front().value;
  pop();
  return value;
}

}  // namespace uf::dedup

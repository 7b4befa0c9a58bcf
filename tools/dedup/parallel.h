#pragma once

#include <algorithm>
#include <atomic>
#include <future>
#include <vector>

namespace uf::dedup {

// Calls work(i) for each i below `count`, on up to `threads` threads that include the caller's.
template <typename Work>
void parallel_for(size_t count, size_t threads, const Work& work) {
  std::atomic<size_t> next = 0;
  const auto drain = [&] {
    for (size_t i = next++; i < count; i = next++) work(i);
  };
  std::vector<std::future<void>> others;
  for (size_t i = 1; i < std::min(threads, count); ++i) {
    others.push_back(std::async(std::launch::async, drain));
  }
  drain();
  for (std::future<void>& other : others) other.get();
}

}  // namespace uf::dedup

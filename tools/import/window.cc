#include "tools/import/window.h"

#include <algorithm>
#include <utility>

#include "libuf/base/prefetch.h"

namespace uf::import {
namespace {

constexpr size_t kPrefetchKeys = 16;

}  // namespace

uint32_t Window::find_root(uint32_t key) {
  while (records_.link(key) != key) key = records_.link(key) = records_.link(records_.link(key));
  return key;
}

void Window::add(const input::KeyGroups& batch) {
  found_.resize(batch.keys.size());
  records_.intern_all(batch.keys, found_);
  for (const uint32_t key : found_) prefetch_memory(&records_.link(records_.link(key)));
  size_t next = 0;
  for (const input::KeyGroups::Group& group : batch.groups) {
    uint32_t root = find_root(found_[next]);
    while (++next < group.end) {
      const uint32_t other = find_root(found_[next]);
      records_.link(std::max(root, other)) = std::min(root, other);
      root = std::min(root, other);
    }
  }
}

// A counting sort of the keys by set. It spends the links, which then hold set numbers.
std::vector<uint32_t> Window::order_by_set(std::vector<uint32_t>& set_ends) {
  for (uint32_t key = KeyRecords::kFirst; key < records_.end(); key = records_.next(key)) {
    uint32_t& link = records_.link(key);
    if (link == key) {
      link = set_ends.size();
      set_ends.push_back(0);
    } else {
      link = records_.link(link);
    }
    ++set_ends[link];
  }
  uint32_t total = 0;
  for (uint32_t& size : set_ends) total += std::exchange(size, total);
  std::vector<uint32_t> order(records_.size());
  for (uint32_t key = KeyRecords::kFirst; key < records_.end(); key = records_.next(key)) {
    order[set_ends[records_.link(key)]++] = key;
  }
  return order;
}

void Window::drain(size_t max_keys, const Emit& emit) {
  Window full = std::exchange(*this, Window());
  std::vector<uint32_t> set_ends;
  const std::vector<uint32_t> order = full.order_by_set(set_ends);
  std::vector<std::string_view> keys;
  size_t next = 0;
  for (const uint32_t set_end : set_ends) {
    keys.clear();
    while (next < set_end) {
      if (next + kPrefetchKeys < order.size()) full.records_.prefetch(order[next + kPrefetchKeys]);
      keys.push_back(full.records_.key(order[next++]));
      if (next < set_end && keys.size() < max_keys) continue;
      emit(keys);
      keys.resize(1);
    }
  }
}

}  // namespace uf::import

#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "tools/import/key_records.h"
#include "tools/input/pairs/pair_format.h"

namespace uf::import {

// Joins many rows in memory before the store sees them. The store then gets each key once and each
// set whole, so that nearly every key is born on the node where it will stay.
class Window {
 public:
  using Emit = std::function<void(std::span<const std::string_view> keys)>;

  void add(const input::KeyGroups& batch);
  size_t keys() const { return records_.size(); }
  size_t bytes() const { return records_.bytes(); }

  // Emits unions of at most `max_keys` keys (at least 2) that rebuild the window's sets, and
  // empties it. Sets, and the keys in each, come in order of first appearance, so the store gives
  // the names that it would give row by row. A larger set takes several unions, each led by its
  // first key.
  void drain(size_t max_keys, const Emit& emit);

 private:
  uint32_t find_root(uint32_t key);
  std::vector<uint32_t> order_by_set(std::vector<uint32_t>& set_ends);

  // A key links to its parent, which never came later, so a root is its set's first key.
  KeyRecords records_;
  std::vector<uint32_t> found_;
};

}  // namespace uf::import

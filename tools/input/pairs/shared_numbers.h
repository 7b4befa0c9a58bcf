#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "tools/input/records/cell_shapes.h"

namespace uf::input {

// Watches columns for a number that stands in two of them. It remembers only the latest number for
// each of its slots, so it may miss a rare one, but it never reports one falsely.
class SharedNumbers {
 public:
  // Returns another column that had this cell, if it is a number and one is known. The cell
  // must not be empty.
  std::optional<size_t> add(size_t column, std::string_view cell) {
    uint64_t number = 1;  // The 1 in front tells 007 from 7.
    if (cell.size() > kMaxDigits) return {};
    // Columns that share numbers share many, so far into a file a tenth of them is enough to watch.
    if (++cells_ > kFullyWatchedCells && cell.back() != '7') return {};
    for (const char c : cell) {
      if (!is_digit(c)) return {};
      number = 10 * number + (c - '0');
    }
    const Slot before = std::exchange(slots_[number % kSlots], {number, column});
    if (before.number != number || before.column == column) return {};
    return before.column;
  }

 private:
  static constexpr size_t kMaxDigits = 18;
  static constexpr uint64_t kFullyWatchedCells = 200'000;
  static constexpr size_t kSlots = 16381;  // A prime, so that round numbers spread.

  struct Slot {
    uint64_t number = 0;
    size_t column = 0;
  };

  uint64_t cells_ = 0;
  std::vector<Slot> slots_ = std::vector<Slot>(kSlots);
};

}  // namespace uf::input

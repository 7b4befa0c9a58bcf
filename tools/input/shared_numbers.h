#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "libuf/base/text.h"

namespace uf::input {

// Watches columns for a number that stands in two of them. It remembers only the latest number for
// each of its slots, so it may miss a rare one, but it never reports one falsely.
class SharedNumbers {
 public:
  // Returns another column that had this cell, if it is a number and one is known.
  std::optional<size_t> add(size_t column, std::string_view cell) {
    const std::optional<uint64_t> number = parse_unsigned(cell);
    if (!number) return {};
    const Slot seen{*number, static_cast<uint32_t>(cell.size()), static_cast<uint32_t>(column)};
    const Slot before = std::exchange(slots_[*number % kSlots], seen);
    if (before.number != seen.number || before.digits != seen.digits || before.column == column) {
      return {};
    }
    return before.column;
  }

 private:
  static constexpr size_t kSlots = 16381;  // A prime, so that round numbers spread.

  struct Slot {
    uint64_t number = 0;
    uint32_t digits = 0;  // 007 is not 7.
    uint32_t column = 0;
  };

  std::vector<Slot> slots_ = std::vector<Slot>(kSlots);
};

}  // namespace uf::input

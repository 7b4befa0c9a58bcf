#pragma once

#include <algorithm>
#include <memory>
#include <vector>

namespace uf {

// A queue in one reused buffer. A std::deque of large elements allocates for every few of them.
template <typename T>
class Ring {
 public:
  bool empty() const { return size_ == 0; }
  size_t size() const { return size_; }
  T& operator[](size_t i) { return slots_[(first_ + i) & (slots_.size() - 1)]; }
  const T& operator[](size_t i) const { return slots_[(first_ + i) & (slots_.size() - 1)]; }

  T& push() {  // A new, value-initialised last element.
    if (size_ == slots_.size()) {
      std::rotate(slots_.begin(), slots_.begin() + first_, slots_.end());
      first_ = 0;
      slots_.resize(std::max<size_t>(1, 2 * size_));
    }
    return (*this)[size_++];
  }

  void pop() {
    constexpr size_t kMostIdleSlots = 256;
    std::destroy_at(&(*this)[0]);
    std::construct_at(&(*this)[0]);
    first_ = --size_ == 0 ? 0 : (first_ + 1) & (slots_.size() - 1);
    if (size_ == 0 && slots_.size() > kMostIdleSlots) slots_ = std::vector<T>();
  }

 private:
  std::vector<T> slots_;  // A power of two of them.
  size_t first_ = 0;
  size_t size_ = 0;
};

}  // namespace uf

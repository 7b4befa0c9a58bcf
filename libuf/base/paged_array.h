#pragma once

#include <cstddef>
#include <memory>
#include <vector>

namespace uf {

// An array that grows a page at a time. Unlike std::vector it never copies its elements, so
// growing neither stalls nor doubles the memory, and references stay valid.
template <typename T, size_t kPageElements = 4096>
class PagedArray {
 public:
  size_t size() const { return size_; }
  T& operator[](size_t i) { return pages_[i / kPageElements][i % kPageElements]; }
  const T& operator[](size_t i) const { return pages_[i / kPageElements][i % kPageElements]; }

  // Element i, after adding value-initialised elements up to it.
  T& grow_to(size_t i) {
    if (i >= size_) {
      while (pages_.size() * kPageElements <= i) {
        pages_.push_back(std::make_unique<T[]>(kPageElements));
      }
      size_ = i + 1;
    }
    return (*this)[i];
  }

 private:
  std::vector<std::unique_ptr<T[]>> pages_;
  size_t size_ = 0;
};

}  // namespace uf

#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>
#include <new>
#include <utility>
#include <vector>

namespace uf {

inline constexpr size_t kHugePageBytes = size_t{2} << 20;

// An array that grows a page at a time. Unlike std::vector it never copies its elements, so
// growing neither stalls nor doubles the memory, and references stay valid.
//
// Give a table that is read at random pages of kHugePageBytes. They become the processor's huge
// pages where the system allows; with small ones nearly every access would miss the TLB.
template <typename T, size_t kPageElements = 4096>
class PagedArray {
 public:
  PagedArray() = default;
  PagedArray(PagedArray&& other) noexcept { *this = std::move(other); }
  PagedArray& operator=(PagedArray&& other) noexcept {
    std::swap(pages_, other.pages_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~PagedArray() {
    for (size_t i = 0; i < size_; ++i) std::destroy_at(&(*this)[i]);
    for (T* page : pages_) operator delete(page, kAlignment);
  }

  size_t size() const { return size_; }
  T& operator[](size_t i) { return pages_[i / kPageElements][i % kPageElements]; }
  const T& operator[](size_t i) const { return pages_[i / kPageElements][i % kPageElements]; }

  // Element i, after adding value-initialised elements up to it.
  T& grow_to(size_t i) {
    while (pages_.size() * kPageElements <= i) add_page();
    for (; size_ <= i; ++size_) std::construct_at(&(*this)[size_]);
    return (*this)[i];
  }

 private:
  static constexpr size_t kPageBytes = kPageElements * sizeof(T);
  static constexpr bool kIsHuge = kPageBytes == kHugePageBytes;
  static constexpr std::align_val_t kAlignment{kIsHuge ? kHugePageBytes : alignof(T)};

  void add_page() {
    pages_.push_back(static_cast<T*>(operator new(kPageBytes, kAlignment)));
    // Only a hint, and not for the first page, so that a small table stays small.
    if (kIsHuge && pages_.size() > 1) madvise(pages_.back(), kPageBytes, MADV_HUGEPAGE);
  }

  std::vector<T*> pages_;
  size_t size_ = 0;
};

}  // namespace uf

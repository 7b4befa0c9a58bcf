#pragma once

#include <sys/mman.h>

#include <cstdlib>
#include <memory>
#include <new>
#include <type_traits>
#include <vector>

namespace uf::placement {

// Like PagedArray, for a table that unions jump all over: its pages are the processor's huge pages
// where the system allows, since with small ones nearly every access would miss the TLB.
template <typename T>
class HugeArray {
 public:
  static_assert(std::is_trivially_destructible_v<T>);
  static constexpr size_t kPageBytes = size_t{2} << 20;
  static constexpr size_t kPageElements = kPageBytes / sizeof(T);

  size_t size() const { return size_; }
  T& operator[](size_t i) { return pages_[i / kPageElements].get()[i % kPageElements]; }
  const T& operator[](size_t i) const { return pages_[i / kPageElements].get()[i % kPageElements]; }

  void push_back(const T& value) {
    if (size_ % kPageElements == 0) add_page();
    std::construct_at(&(*this)[size_++], value);
  }

 private:
  struct Free {
    void operator()(T* page) const { std::free(page); }
  };

  void add_page() {
    std::unique_ptr<T, Free> page(static_cast<T*>(std::aligned_alloc(kPageBytes, kPageBytes)));
    if (!page) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
    // Only a hint, and not for the first page, so that a small table stays small.
    if (!pages_.empty()) madvise(page.get(), kPageBytes, MADV_HUGEPAGE);
#endif
    pages_.push_back(std::move(page));
  }

  std::vector<std::unique_ptr<T, Free>> pages_;
  size_t size_ = 0;
};

}  // namespace uf::placement

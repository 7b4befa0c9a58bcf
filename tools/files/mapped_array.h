#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <cstddef>
#include <new>
#include <utility>

namespace uf::files {

// A zeroed array of plain values, for tables that are read at random. It asks for huge pages, which
// spare most page-table walks, takes memory only where it is touched, and grows without copying.
// Unlike PagedArray it is one piece, which moves as it grows. On pages, KeyRecords would take
// nearly twice as long.
template <typename T>
class MappedArray {
 public:
  explicit MappedArray(size_t size) {
    adopt(
        mmap(nullptr, size * sizeof(T), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0),
        size);
  }
  MappedArray(MappedArray&& other) noexcept { *this = std::move(other); }
  MappedArray& operator=(MappedArray&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~MappedArray() {
    if (data_ != nullptr) munmap(data_, size_ * sizeof(T));
  }

  size_t size() const { return size_; }
  T& operator[](size_t i) { return data_[i]; }
  const T& operator[](size_t i) const { return data_[i]; }
  // References to elements do not survive it.
  void grow(size_t size) {
#ifdef __SANITIZE_THREAD__  // It misses mremap, and takes the reuse of an address for a race.
    MappedArray larger(size);
    std::copy_n(data_, size_, larger.data_);
    *this = std::move(larger);
#else
    adopt(mremap(data_, size_ * sizeof(T), size * sizeof(T), MREMAP_MAYMOVE), size);
#endif
  }

 private:
  void adopt(void* memory, size_t size) {
    if (memory == MAP_FAILED) throw std::bad_alloc();
    madvise(memory, size * sizeof(T), MADV_HUGEPAGE);
    data_ = static_cast<T*>(memory);
    size_ = size;
  }

  T* data_ = nullptr;
  size_t size_ = 0;
};

}  // namespace uf::files

#pragma once

namespace uf {

// Asks the processor to bring this memory into its cache.
inline void prefetch_memory(const void* address) {
  __builtin_prefetch(address);
  // Without this, g++ takes a function that only prefetches for having no effect, and drops its
  // calls.
  asm volatile("");
}

}  // namespace uf

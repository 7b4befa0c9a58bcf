#pragma once

#include <cstdint>
#include <random>

namespace uf {

// Never 0, which stands for "none" wherever such an id is stored.
inline uint64_t random_id() {
  std::random_device source;
  return std::uniform_int_distribution<uint64_t>(1)(source);
}

}  // namespace uf

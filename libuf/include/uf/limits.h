#pragma once

#include <cstddef>

namespace uf {

inline constexpr size_t kMaxKeyBytes = 4096;
inline constexpr size_t kMaxValueBytes = size_t{16} << 20;
inline constexpr size_t kMaxRequestBytes = size_t{64} << 20;
inline constexpr size_t kMaxArguments = size_t{1} << 21;  // Words in one request.
inline constexpr size_t kMaxNodes = 256;

}  // namespace uf

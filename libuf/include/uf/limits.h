#pragma once

#include <cstddef>

namespace uf {

inline constexpr size_t kMaxKeyBytes = 4096;
inline constexpr size_t kMaxValueBytes = size_t{16} << 20;
inline constexpr size_t kMaxRequestBytes = size_t{64} << 20;
inline constexpr size_t kMaxArguments = size_t{1} << 21;  // Words in one request.
inline constexpr size_t kMaxNodes = 256;

inline constexpr size_t kMaxLabelBytes = 256;
inline constexpr size_t kMaxLabelsPerPair = 16;
inline constexpr size_t kMaxSetEdges = 2'000'000;  // For the commands that read a whole graph.
inline constexpr size_t kMaxForbiddenPerKey = 10'000;

}  // namespace uf

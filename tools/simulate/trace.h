#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "libuf/base/ids.h"
#include "tools/input/text/byte_source.h"

namespace uf::simulate {

inline constexpr uint64_t kMaxItems = uint64_t{1} << 31;

using Union = std::pair<uint32_t, uint32_t>;

// Items are numbered from 0. In the paper's model they all exist from the start, each on its
// origin. With no origins they are born as the unions first name them, in the order of their
// numbers, as in a store that is fed pairs of keys.
struct Trace {
  std::vector<NodeId> origins;
  std::vector<Union> unions;

  size_t nodes() const;  // One more than the highest origin.
};

// The text form: the item count, then a line of origins, then "u v" on a line for each union.
// Errors name the line.
Trace read_trace(input::ByteSource& source);
std::string format_trace(const Trace& trace);

}  // namespace uf::simulate

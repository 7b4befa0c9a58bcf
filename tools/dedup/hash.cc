#include "tools/dedup/hash.h"

#include <xxhash.h>

namespace uf::dedup {

uint64_t hash_bytes(std::string_view bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

}  // namespace uf::dedup

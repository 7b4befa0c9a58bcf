#pragma once

#include <memory>

#include "tools/input/text/byte_source.h"

namespace uf::input {

// Recognises gzip and zstd by their first bytes, whatever the file is called, and passes anything
// else through. Other archives and binary tables are refused by name.
std::unique_ptr<ByteSource> decompressed(std::unique_ptr<ByteSource> stored);

}  // namespace uf::input

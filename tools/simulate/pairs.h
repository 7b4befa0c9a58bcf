#pragma once

#include <string>

#include "tools/input/pairs/pair_reader.h"
#include "tools/simulate/trace.h"

namespace uf::simulate {

// A file of keys, read as `ufctl import` reads it, as a trace with no origins.
Trace read_pairs(const std::string& path, const input::InputOptions& text,
                 const input::PairOptions& pairs);

}  // namespace uf::simulate

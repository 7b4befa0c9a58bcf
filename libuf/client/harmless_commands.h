#pragma once

#include <array>
#include <string_view>

namespace uf {

// The commands that a client may send again when it cannot tell whether they ran.
inline constexpr auto kHarmlessCommands = std::to_array<std::string_view>(
    {"UF.FIND",     "UF.MFIND",  "UF.SAME",      "UF.SIZE",   "UF.MEMBERS", "UF.WHERE",
     "UF.CHANGES",  "UF.SETTLE", "UF.STATUS",    "UF.EXPORT", "UF.SETS",    "UF.DESCRIBE",
     "UF.REFUSALS", "UF.VERIFY", "UF.INDEX.GET", "UF.READY",  "GET",        "MGET",
     "EXISTS",      "DBSIZE",    "SCAN",         "PING",      "AUTH",       "TYPE",
     "UF.WHY",      "UF.EDGES"});

}  // namespace uf

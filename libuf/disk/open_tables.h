#pragma once

#include <cstddef>
#include <cstdint>

// How many table files a database keeps open. With more tables it reopens them as they are read.
namespace uf {

inline constexpr uint64_t kMostOpenTables = 500;
inline constexpr uint64_t kOpenTablesOfJournal = 48;

// For each of this many nodes in one process, within its limit on open files. Raises that limit if
// it is tight, and throws if the nodes could not even be opened.
uint64_t open_tables_for_each(size_t nodes);

}  // namespace uf

#pragma once

#include "libuf/program/flags.h"

// Parquet is read and written by DuckDB's C library, which is loaded on first use. It is the file
// that --duckdb-library names, or else ../lib/ufstore/libduckdb.so from the program's folder, or
// else the system's.
namespace uf::parquet {

void add_library_flag(Flags command);

// Throws an error that says how to get the library, unless it can be loaded.
void require_library();

}  // namespace uf::parquet

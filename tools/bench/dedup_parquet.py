#!/usr/bin/python3
"""Rewrites a corpus of JSON Lines as Parquet with snappy, through DuckDB's C library."""

import argparse
import ctypes
import sys
from pathlib import Path


def literal(path: Path) -> str:
    return "'" + str(path).replace("'", "''") + "'"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("target", type=Path)
    parser.add_argument("--group-rows", type=int, required=True)
    arguments = parser.parse_args()

    duckdb = ctypes.CDLL(str(arguments.library))
    database, connection = ctypes.c_void_p(), ctypes.c_void_p()
    sql = ("SET autoinstall_known_extensions = false; SET threads = 1; "
           f"COPY (FROM read_json({literal(arguments.corpus)})) TO {literal(arguments.target)} "
           f"(FORMAT parquet, COMPRESSION snappy, ROW_GROUP_SIZE {arguments.group_rows})")
    if (duckdb.duckdb_open(None, ctypes.byref(database))
            or duckdb.duckdb_connect(database, ctypes.byref(connection))
            or duckdb.duckdb_query(connection, sql.encode(), None)):
        sys.exit(f"DuckDB could not write {arguments.target}")


if __name__ == "__main__":
    main()

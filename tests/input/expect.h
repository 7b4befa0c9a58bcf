#pragma once

#include <doctest/doctest.h>

#include "tests/input/reading.h"
#include "tests/support/process.h"

namespace uf::test {

// Checks the rows, and that a note has `noted`. Returns the notes.
inline std::string expect(const std::string& contents, const std::string& rows,
                          const std::string& noted = "", const ReadAs& how = {}) {
  const Reading reading = read_pairs(contents, how);
  INFO(contents, "\n", reading.notes);
  CHECK(reading.errors == "");
  CHECK(reading.rows == rows);
  CHECK(contains(reading.notes, noted));
  return reading.notes;
}

// Checks the rows, and that there is no warning.
inline void expect_quietly(const std::string& contents, const std::string& rows,
                           const ReadAs& how = {}) {
  const std::string notes = expect(contents, rows, "", how);
  CHECK_MESSAGE(!contains(notes, "warning"), notes);
}

// Checks the error, and the rows that --skip-bad would keep.
inline void expect_error(const std::string& contents, const std::string& error,
                         const std::string& rows, const ReadAs& how = {}) {
  const Reading reading = read_pairs(contents, how);
  INFO(contents, "\n", reading.errors);
  CHECK(contains(reading.errors, error));
  CHECK(reading.rows == rows);
}

}  // namespace uf::test

#pragma once

#include <uf/client.h>

#include <cstdint>
#include <span>
#include <string>

#include "tools/input/pairs/pair_reader.h"

namespace uf::import {

struct ImportOptions {
  input::InputOptions input;
  input::PairOptions pairs;
  uint64_t window_keys = 30'000'000;  // 0 sends row by row.
  bool store_is_temporary = false;    // Then a failed import need not save what it has read.
};

struct ImportReport {
  uint64_t rows = 0;          // The well-formed ones.
  uint64_t out_of_range = 0;  // Of those, by their score.
  uint64_t refused = 0;       // Of those, by the store.
  uint64_t skipped = 0;       // Bad rows, with --skip-bad.
  std::string rejects;        // The file that holds skipped and refused rows, if there is one.
};

// Joins the keys of each row of the files and folders, and returns when the store is settled. A
// refused row is noted and counted. A bad row or a failure is thrown, with what was imported before
// it.
ImportReport import_files(Client& client, std::span<const std::string> paths,
                          const ImportOptions& options);

}  // namespace uf::import

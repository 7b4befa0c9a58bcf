#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/input/pairs/pair_format.h"

namespace uf::input {

// Which columns of a file's records hold its keys and its score.
struct PairColumns {
  struct Key {
    // Nothing while it is awaited: in JSON, the first records may all lack the second key.
    std::optional<size_t> column;
    std::string name;               // Empty if it has none.
    std::optional<size_t> dataset;  // Splink's ids are unique only within a data set.
  };

  std::vector<Key> keys;
  std::optional<size_t> score;
  std::optional<size_t> required;  // If the keys were guessed, the one that no row may lack.
  std::string description;         // Such as `keys from "a" and "b"`. Empty if that is plain.
  bool is_splink = false;
};

// Follows the options, or else guesses from the sample and checks the guess. Asks the reader for
// the columns. Throws if a named column is missing, or if the sample contradicts the guess.
PairColumns choose_columns(RecordReader& records, const Sample& sample, const PairOptions& options);

}  // namespace uf::input

#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tools/input/pair_format.h"

namespace uf::input {

// Which cells of a row are its keys and its score, in a table or in JSON Lines.
class PairColumns {
 public:
  // `names` is empty if the columns have none. Without --columns, keys are looked for from column
  // `first` on. Notes the choice, after `form`, and throws if a named column is missing.
  PairColumns(TextSource& source, const PairOptions& options, std::span<const std::string> names,
              size_t width, size_t first, std::string_view form);

  bool uses(size_t column) const;
  // Adds the row's keys, or has `reader` reject it.
  void add_row(const Row& row, const RowReader& reader, KeyGroups& batch) const;

 private:
  struct Key {
    size_t column;
    std::optional<size_t> dataset;  // Splink's ids are unique only within a data set.
  };

  void add_datasets(const TextSource& source, std::span<const std::string> names);
  void choose_keys(std::span<const std::string> names, size_t width, size_t first);

  std::vector<Key> keys_;
  std::optional<size_t> required_;  // The column that holds a key on its own.
  std::optional<size_t> score_;
  double min_score_ = 0;
};

// Has `reader` reject the row if one of the keys after the last group is too long.
void check_new_keys(const Row& row, const RowReader& reader, const KeyGroups& batch);

}  // namespace uf::input

#pragma once

#include <uf/limits.h>

#include <string>
#include <string_view>
#include <vector>

#include "libuf/base/text.h"
#include "tools/input/pairs/pair_format.h"

namespace uf::input {

// Makes keys of a row's cells, for every format: it drops nulls, folds case, adds types, and warns
// of cells that are probably not meant as keys.
class KeyMaker {
 public:
  // There are so many columns of keys. Throws UsageError if --types has another number of types;
  // without that flag, the default types are used, if there are any.
  KeyMaker(TextSource& source, const PairOptions& options, size_t columns,
           std::vector<std::string> default_types = {});

  bool has_types() const { return !prefixes_.empty(); }
  // Whether the cell counts as empty.
  bool is_null(std::string_view cell) const {
    return cell.empty() || (has_nulls_ && is_listed(cell));
  }

  void start_row() { suspect_ = {}; }
  // Adds the key for a cell of one of those columns, unless it is null. `scope` goes between the
  // type and the cell.
  void add(size_t column, std::string_view cell, KeyGroups& batch, std::string_view scope = {}) {
    if (is_null(cell)) return;
    if (looks_missing(cell) || (looks_like_float_id(cell) && suspect_.empty())) suspect_ = cell;
    if (respells_ || !scope.empty()) return add_respelled(column, cell, batch, scope);
    batch.keys.emplace_back(cell.data(), cell.size());
  }
  // Ends the row whose keys were added. If they are not to be joined, each becomes a group of its
  // own. Throws BadRow if a key is too long.
  void end_row(const Row& row, bool joined, KeyGroups& batch, std::optional<double> score = {}) {
    // A short row has no long key, unless a type or folding makes it so.
    const bool is_ordinary = joined && !row.trimmed && suspect_.empty() && !respells_ &&
                             row.raw.size() < kMaxKeyBytes / 2;
    if (!is_ordinary) check_and_cut(row, joined, batch);
    if (batch.keys.size() > batch.closed_keys()) batch.close_group(row, score);
  }
  // For a score that no flag asked for. One that is no number is left out, with a warning.
  std::optional<double> score_if_any(const Row& row, std::string_view cell);

 private:
  // NA is R's, and also Namibia, so it does not count as a placeholder.
  static bool looks_missing(std::string_view cell) { return is_placeholder(cell) || cell == "NA"; }
  // pandas writes 12.0 for a column of ids with a gap, and Excel 1.23457E+15 for a long one.
  static bool looks_like_float_id(std::string_view cell) {
    return (cell.ends_with(".0") || (cell.size() > 4 && cell[cell.size() - 3] == '+')) &&
           parse_decimal(cell);
  }

  void add_respelled(size_t column, std::string_view cell, KeyGroups& batch,
                     std::string_view scope);
  void check_and_cut(const Row& row, bool joined, KeyGroups& batch);
  bool is_listed(std::string_view cell) const;
  void warn_of_suspect(const Row& row, bool joins);

  TextSource& source_;
  const PairOptions& options_;
  std::vector<std::string> prefixes_;  // Each type with its colon.
  bool has_nulls_;
  bool respells_;
  std::string_view suspect_;  // A cell of this row that may be no key.
};

}  // namespace uf::input

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tools/input/pair_format.h"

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
  void add(size_t column, std::string_view cell, KeyGroups& batch, std::string_view scope = {});
  // Ends the row whose keys were added. If they are not to be joined, each becomes a group of its
  // own. Throws BadRow if a key is too long.
  void end_row(const Row& row, bool joined, KeyGroups& batch);

 private:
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

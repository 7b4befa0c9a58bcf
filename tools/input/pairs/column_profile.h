#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "tools/input/records/cell_shapes.h"
#include "tools/input/records/record_reader.h"

namespace uf::input {

// What a column of a sample holds.
struct ColumnProfile {
  // The column must outlive it. `name` is the column's, or one from a comment.
  ColumnProfile(const Sample::Column& column, std::string name);

  bool is_nearly_constant() const;
  bool is_varied() const {
    return 2 * values.size() > filled && (values.size() > 1 || filled == 1);
  }
  bool is_measurement() const;
  // Whether a good part of its values are in the other column too.
  bool shares_values_with(const ColumnProfile& other) const;

  std::string name;
  size_t filled = 0;                  // Cells that are neither empty nor placeholders.
  std::set<std::string_view> values;  // Of those.
  size_t commonest = 0;               // How many of those cells have the commonest value.
  Shape shape = Shape::kEmpty;        // Of most of them.
  std::string_view stem;              // What they all start with, up to a digit: Q in Q42.
  bool counts_rows = false;           // They are 0, 1, 2 and so on, or the same from 1.
  bool has_epoch_times = false;       // They may be seconds or milliseconds since 1970.
};

}  // namespace uf::input

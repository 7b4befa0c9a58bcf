#include "tools/input/pairs/column_profile.h"

#include <algorithm>
#include <map>

#include "libuf/base/text.h"
#include "tools/input/records/column_names.h"

namespace uf::input {
namespace {

bool may_be_epoch_time(std::string_view cell) {
  const uint64_t number = parse_unsigned(cell).value_or(0);
  const auto is_seconds = [](uint64_t time) { return time > 500'000'000 && time < 2'200'000'000; };
  return is_seconds(number) || is_seconds(number / 1000) || is_seconds(number / 1'000'000);
}

Shape usual_shape(std::map<Shape, size_t> counts) {
  // Some of a measurement's values are whole.
  if (4 * counts[Shape::kFraction] >= counts[Shape::kInteger]) {
    counts[Shape::kFraction] += std::exchange(counts[Shape::kInteger], 0);
  }
  const auto most = std::ranges::max_element(counts, {}, [](auto& each) { return each.second; });
  return most->second == 0 ? Shape::kEmpty : most->first;
}

}  // namespace

ColumnProfile::ColumnProfile(const Sample::Column& column, std::string name)
    : name(std::move(name)) {
  std::map<std::string_view, size_t> counts;
  std::map<Shape, size_t> shapes;
  const uint64_t first = column.cells.empty() ? 0 : parse_unsigned(column.cells[0]).value_or(2);
  counts_rows = first <= 1 && column.cells.size() > 2;
  has_epoch_times = true;
  for (size_t row = 0; row < column.cells.size(); ++row) {
    const std::string_view cell = column.cells[row];
    counts_rows = counts_rows && parse_unsigned(cell) == first + row;
    const Shape cell_shape = shape_of(cell);
    if (cell_shape == Shape::kEmpty) continue;
    if (filled++ == 0) stem = cell.substr(0, cell.find_first_of("0123456789"));
    stem = {stem.begin(), std::ranges::mismatch(stem, cell).in1};
    ++shapes[cell_shape];
    commonest = std::max(commonest, ++counts[cell]);
    values.insert(cell);
    has_epoch_times = has_epoch_times && may_be_epoch_time(cell);
  }
  shape = usual_shape(shapes);
}

bool ColumnProfile::is_nearly_constant() const {
  if (filled < 2) return false;
  if (10 * commonest >= 9 * filled || shape == Shape::kYesNo) return true;
  if (is_category_name(name)) return !is_varied() || shape != Shape::kCode;
  // Ids come in long runs in a sorted file, so only words are suspect for being few.
  const bool has_words = shape == Shape::kWord || shape == Shape::kPhrase;
  return has_words && !is_id_name(name) && !is_varied() &&
         values.size() <= std::max<size_t>(4, filled / 40);
}

bool ColumnProfile::is_measurement() const {
  if (is_id_name(name)) return false;
  return shape == Shape::kFraction || shape == Shape::kTime ||
         (shape == Shape::kInteger && is_measure_name(name));
}

bool ColumnProfile::shares_values_with(const ColumnProfile& other) const {
  const size_t shared =
      std::ranges::count_if(values, [&](auto value) { return other.values.contains(value); });
  return shared > 0 && 10 * shared >= values.size();
}

}  // namespace uf::input

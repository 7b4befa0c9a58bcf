#include "tools/input/pair_columns.h"

#include <uf/limits.h>

#include <algorithm>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/header_guess.h"
#include "tools/input/table_reader.h"

namespace uf::input {
namespace {

std::optional<size_t> default_score(std::span<const std::string> names, size_t width,
                                    size_t first) {
  if (names.empty()) return width > first + 2 ? std::optional(first + 2) : std::nullopt;
  if (const auto splink = find_column(names, "match_probability")) return splink;
  if (std::ranges::count_if(names, is_score_name) != 1) return {};
  return std::ranges::find_if(names, is_score_name) - names.begin();
}

}  // namespace

PairColumns::PairColumns(TextSource& source, const PairOptions& options,
                         std::span<const std::string> names, size_t width, size_t first,
                         std::string_view form) {
  const auto label = [&](size_t column) {
    return column < names.size() ? quote(names[column]) : fmt::format("column {}", column + 1);
  };
  const auto left = find_column(names, "unique_id_l");
  const auto right = find_column(names, "unique_id_r");
  const bool is_splink = left && right && !options.columns;
  if (options.columns) {
    for (const std::string& name : split_at(*options.columns, ',')) {
      keys_.push_back({require_column(source.name(), names, width, name)});
    }
  } else if (is_splink) {
    keys_ = {{*left}, {*right}};
  } else if (options.format == "splink") {
    fail(
        "{} lacks Splink's columns unique_id_l and unique_id_r; name the two id columns with "
        "--columns",
        source.name());
  } else {
    choose_keys(names, width, first);
  }
  add_datasets(source, names);
  if (options.min_score) {
    min_score_ = *options.min_score;
    score_ = options.score_column
                 ? require_column(source.name(), names, width, *options.score_column)
                 : default_score(names, width, first);
    if (!score_)
      fail("{}: --min-score needs to know which column is the score; pass --score-column",
           source.name());
  }

  std::string summary = fmt::format("{}{}", is_splink ? "Splink predictions, " : "", form);
  if (!names.empty() || width > 2) {
    for (size_t i = 0; i < keys_.size() && keys_[i].column < width; ++i) {
      summary += (i == 0 ? "; keys from " : " and ") + label(keys_[i].column);
    }
  }
  if (width > first + 2 && !options.columns && !is_splink) summary += " (choose with --columns)";
  if (keys_[0].dataset) summary += ", each after its source_dataset";
  if (score_) summary += "; scores from " + label(*score_);
  if (is_splink && !score_) summary += "; every row is joined, since there is no --min-score";
  source.note("form", summary);
}

void PairColumns::add_datasets(const TextSource& source, std::span<const std::string> names) {
  const auto left = find_column(names, "source_dataset_l");
  const auto right = find_column(names, "source_dataset_r");
  if (keys_.size() != 2 || (!left && !right)) return;
  if (!left || !right) {
    fail("{} has only one of Splink's columns source_dataset_l and source_dataset_r",
         source.name());
  }
  for (Key& key : keys_) {
    const std::string_view name =
        key.column < names.size() ? std::string_view(names[key.column]) : "";
    const std::string_view side = name.substr(name.find_last_of("_ ") + 1);
    if (equal_ignoring_case(side, "l")) key.dataset = left;
    if (equal_ignoring_case(side, "r")) key.dataset = right;
  }
}

void PairColumns::choose_keys(std::span<const std::string> names, size_t width, size_t first) {
  if (const auto pair = find_named_pair(names)) {
    keys_ = {{pair->first}, {pair->second}};
    required_ = pair->first;
    // In an export the set's name is its oldest key. Creating that first keeps the name.
    if (names[pair->second] == "set") std::swap(keys_[0], keys_[1]);
    return;
  }
  for (size_t column = first; keys_.size() < 2; ++column) {
    // pandas and R write row numbers first, under an empty name.
    const bool is_other =
        column < names.size() && (names[column].empty() || is_score_name(names[column]));
    const bool can_spare = column + 2 - keys_.size() < width;
    if (!is_other || !can_spare) keys_.push_back({column});
  }
  required_ = keys_[0].column;
}

bool PairColumns::uses(size_t column) const {
  return score_ == column || std::ranges::any_of(keys_, [&](const Key& key) {
           return key.column == column || key.dataset == column;
         });
}

void PairColumns::add_row(const Row& row, const RowReader& reader, KeyGroups& batch) const {
  const size_t begin = batch.keys.size();
  for (const Key& key : keys_) {
    const std::string_view id = row.cell(key.column);
    if (id.empty()) continue;
    if (key.dataset) {
      if (row.cell(*key.dataset).empty()) reader.reject(row, "an id has no source_dataset");
      batch.add_copy(fmt::format("{}-__-{}", row.cell(*key.dataset), id));
    } else {
      batch.keys.push_back(id);
    }
  }
  const size_t count = batch.keys.size() - begin;
  if (count == 0) reader.reject(row, "the row has no key in the chosen columns");
  if (required_ && row.cell(*required_).empty()) {
    reader.reject(row,
                  "the first key is empty; if any key may be, name the columns with --columns");
  }
  check_new_keys(row, reader, batch);
  if (score_ && count > 1) {
    const std::optional<double> score = parse_score(row.cell(*score_));
    if (!score)
      reader.reject(row, fmt::format("the score {} is not a number", quote(row.cell(*score_))));
    if (*score < min_score_) {
      ++batch.below_score;
      for (uint32_t end = begin + 1; end < batch.keys.size(); ++end)
        batch.groups.push_back({end, row.line, row.raw});
    }
  }
  batch.close_group(row);
  ++batch.rows;
}

void check_new_keys(const Row& row, const RowReader& reader, const KeyGroups& batch) {
  if (row.raw.size() < kMaxKeyBytes / 2) return;
  for (const std::string_view key : std::span(batch.keys).subspan(batch.closed_keys())) {
    if (key.size() <= kMaxKeyBytes) continue;
    reader.reject(
        row, fmt::format("LIMIT a key has {} bytes, and the most is {}", key.size(), kMaxKeyBytes));
  }
}

}  // namespace uf::input

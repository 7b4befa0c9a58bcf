#include "tools/input/pairs/pair_columns.h"

#include <algorithm>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/pairs/column_profile.h"
#include "tools/input/pairs/guess_check.h"
#include "tools/input/pairs/splink.h"

namespace uf::input {
namespace {

class Chooser {
 public:
  Chooser(RecordReader& records, const Sample& sample, const PairOptions& options)
      : records_(records),
        source_(records.source()),
        sample_(sample),
        options_(options),
        names_(sample.names()) {
    // Guesses are among the outermost fields.
    for (size_t i = 0; i < names_.size(); ++i) {
      if (sample.columns[i].is_nested) names_[i].clear();
    }
  }

  PairColumns choose() {
    if (options_.columns) {
      for (const std::string& name : split_at(*options_.columns, ',')) {
        const size_t column = records_.column(name, Use::kKeys);
        chosen_.keys.push_back(
            {column, column < names_.size() ? sample_.columns[column].name : ""});
        if (column >= sample_.columns.size()) chosen_.keys.back().name = name;
      }
    } else {
      guess_keys();
    }
    add_datasets();
    if (options_.has_score_limit()) {
      choose_score();
    } else {
      std::vector<size_t> used;
      for (const PairColumns::Key& key : chosen_.keys)
        used.push_back(key.column.value_or(SIZE_MAX));
      check_verdicts(source_, sample_, used);
      if (options_.keeps_scores) choose_score_to_keep(used);
    }
    describe();
    return chosen_;
  }

 private:
  void guess_keys() {
    const bool must_be_splink = options_.format == "splink";
    if (const auto ids = find_splink_ids(sample_, must_be_splink)) {
      chosen_.is_splink = true;
      take(ids->first);
      take(ids->second);
    } else if (must_be_splink) {
      fail(
          "{} lacks Splink's columns unique_id_l and unique_id_r; name the two id columns with "
          "--columns",
          source_.name());
    } else if (const auto pair = find_named_pair(names_)) {
      chosen_.required = pair->first;
      take(pair->first);
      take(pair->second);
      // In an export the set's name is its oldest key. Creating that first keeps the name.
      if (names_[pair->second] == "set") std::swap(chosen_.keys[0], chosen_.keys[1]);
    } else {
      refuse_wrapped_records(source_, sample_);
      take_first_two();
    }
  }

  void take(size_t column) {
    records_.use_column(column, Use::kOneValue);
    chosen_.keys.push_back({column, column < names_.size() ? names_[column] : ""});
  }

  void take_first_two() {
    std::vector<size_t> columns;
    for (size_t i = sample_.first_column;
         i < std::max(sample_.usual_width, sample_.first_column + 2); ++i) {
      if (i >= sample_.columns.size() || !sample_.columns[i].is_nested) columns.push_back(i);
    }
    const bool has_fields = records_.form().is_json() && sample_.has_names;
    if (has_fields) std::erase_if(columns, [&](size_t i) { return i >= names_.size(); });
    // Row numbers and scores are passed over while two columns remain. JSON may yet bring another.
    for (size_t i = 0; i < std::min<size_t>(2, columns.size());) {
      const size_t column = columns[i];
      const bool is_other = column < names_.size() &&
                            (is_index_name(names_[column]) || is_score_name(names_[column]));
      if (is_other && (columns.size() > 2 || (has_fields && i > 0 && is_measurement(column)))) {
        columns.erase(columns.begin() + static_cast<ptrdiff_t>(i));
      } else {
        ++i;
      }
    }
    if (columns.empty())
      fail("{}: its first records have no field that could be a key", source_.name());
    chosen_.required = columns[0];
    take(columns[0]);
    if (columns.size() == 1) {
      chosen_.keys.emplace_back();
      return;
    }
    take(columns[1]);
    if (!sample_.has_names && !records_.form().is_json()) check_row_lengths(source_, sample_);
    check_chosen_columns(source_, sample_, {columns[0], columns[1]});
  }

  bool is_measurement(size_t column) const {
    if (column >= sample_.columns.size()) return false;
    return ColumnProfile(sample_.columns[column], column < names_.size() ? names_[column] : "")
        .is_measurement();
  }

  void add_datasets() {
    std::vector<PairColumns::Key>& keys = chosen_.keys;
    if (keys.size() != 2 || !keys[1].column) return;
    const auto datasets =
        find_splink_datasets(source_, sample_, {*keys[0].column, *keys[1].column});
    if (!datasets) return;
    std::tie(keys[0].dataset, keys[1].dataset) = *datasets;
    for (const PairColumns::Key& key : keys) records_.use_column(*key.dataset, Use::kOneValue);
  }

  void choose_score() {
    if (options_.score_column) {
      chosen_.score = records_.column(*options_.score_column, Use::kOneValue);
      return;
    }
    chosen_.score = default_score();
    if (!chosen_.score) {
      fail("{}: {} needs to know which column is the score; pass --score-column", source_.name(),
           options_.min_score ? "--min-score" : "--max-score");
    }
    records_.use_column(*chosen_.score, Use::kOneValue);
  }

  void choose_score_to_keep(const std::vector<size_t>& key_columns) {
    if (options_.score_column) return choose_score();
    const std::optional<size_t> guess = default_score();
    if (!guess || std::ranges::count(key_columns, *guess) > 0) return;
    if (!sample_.has_names && !is_measurement(*guess)) return;
    chosen_.score = guess;
    records_.use_column(*guess, Use::kOneValue);
  }

  std::optional<size_t> default_score() const {
    const size_t third = sample_.first_column + 2;
    if (!sample_.has_names)
      return sample_.usual_width > third ? std::optional(third) : std::nullopt;
    if (const auto splink = find_column(names_, "match_probability")) return splink;
    // A least distance makes no sense, so only --max-score looks for one.
    std::vector<bool (*)(std::string_view)> kinds = {is_score_name, is_verdict_name};
    if (!options_.min_score) kinds = {is_distance_name, is_score_name};
    for (const auto is_of_kind : kinds) {
      const auto count = std::ranges::count_if(names_, is_of_kind);
      if (count == 1) return std::ranges::find_if(names_, is_of_kind) - names_.begin();
      if (count > 1) break;
    }
    return {};
  }

  void describe() {
    std::string& text = chosen_.description;
    const size_t width = sample_.usual_width;
    for (const PairColumns::Key& key : chosen_.keys) {
      if (!(sample_.has_names || width > 2) ||
          (key.name.empty() && key.column.value_or(width) >= width)) {
        continue;
      }
      text += text.empty() ? "; keys from " : " and ";
      text += key.name.empty() ? sample_.label(*key.column) : quote(key.name);
    }
    if (width > sample_.first_column + 2 && !options_.columns && !chosen_.is_splink) {
      text += " (choose with --columns)";
    }
    if (const auto dataset = chosen_.keys[0].dataset) {
      text += fmt::format(", each after its data set from {} and {}", sample_.label(*dataset),
                          sample_.label(*chosen_.keys[1].dataset));
    }
    if (chosen_.score) {
      text += "; scores from " + (*chosen_.score < sample_.columns.size()
                                      ? sample_.label(*chosen_.score)
                                      : quote(*options_.score_column));
    }
    if (chosen_.is_splink && !options_.has_score_limit()) {
      text += "; every row is joined, since there is no --min-score";
    }
  }

  RecordReader& records_;
  TextSource& source_;
  const Sample& sample_;
  const PairOptions& options_;
  std::vector<std::string> names_;
  PairColumns chosen_;
};

}  // namespace

PairColumns choose_columns(RecordReader& records, const Sample& sample,
                           const PairOptions& options) {
  return Chooser(records, sample, options).choose();
}

}  // namespace uf::input

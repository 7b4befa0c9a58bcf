#include "tools/input/pairs/guess_check.h"

#include <algorithm>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/pairs/column_profile.h"

namespace uf::input {
namespace {

constexpr size_t kMaxCheckedColumns = 64;

// Whether an unused column looks like ids, given that `keys` holds some and `suspect` may not.
bool has_shape_of_ids(const ColumnProfile& unused, const ColumnProfile& keys,
                      const ColumnProfile& suspect) {
  if (unused.shape == Shape::kCode) return !unused.is_nearly_constant() || suspect.is_measurement();
  if (unused.shape != Shape::kInteger) {  // Words are mostly labels.
    return unused.shares_values_with(keys) ||
           (unused.shape == Shape::kWord && keys.shape == Shape::kWord && unused.is_varied());
  }
  // Whole numbers are mostly weights or times.
  if (unused.has_epoch_times || suspect.shape == Shape::kInteger) return false;
  if (keys.shape != Shape::kInteger && !keys.is_measurement()) return false;
  return unused.is_varied() || (suspect.values.size() > 1 && !unused.is_nearly_constant() &&
                                10 * unused.values.size() > unused.filled);
}

// The rules are in find_contradiction and find_doubt. The rest describes the columns.
class ChoiceCheck {
 public:
  ChoiceCheck(const Sample& sample, ColumnPair chosen)
      : sample_(sample),
        chosen_(chosen),
        names_(sample.has_names ? sample.names() : sample.commented_names) {
    for (size_t i = 0; i < std::min(sample.columns.size(), kMaxCheckedColumns); ++i) {
      profiles_.emplace_back(sample.columns[i], i < names_.size() ? names_[i] : "");
    }
  }

  bool can_tell() const { return std::max(chosen_.first, chosen_.second) < profiles_.size(); }

  // Why the choice must be wrong, if it must. Sets better_.
  std::optional<std::string> find_contradiction() {
    const auto [a, b] = chosen_;
    const auto right_of_a = find_right_side(names_, a);
    const auto right_of_b = find_right_side(names_, b);
    if (right_of_a && right_of_b && right_of_a != b) {
      const bool second = profiles_[b].values.size() >= profiles_[a].values.size();
      better_ = {second ? b : a, second ? *right_of_b : *right_of_a};
      return fmt::format("{} and {} describe the same side of a pair", label(a), label(b));
    }
    if (numbers_rows_before_pair() && profiles_[b].shape != Shape::kInteger) {
      better_ = {b, b + 1};
      return fmt::format("{} only numbers the rows, while {} looks like ids", label(a),
                         label(b + 1));
    }
    for (const auto& [suspect, partner] : {chosen_, ColumnPair(b, a)}) {
      const std::vector<size_t> rivals = unused_ids_beside(partner, suspect);
      const char* fault = rivals.empty() ? nullptr : fault_of(suspect, partner, rivals[0]);
      if (fault == nullptr) continue;
      better_ = rivals;
      if (!profiles_[partner].is_measurement() && !profiles_[partner].is_nearly_constant()) {
        better_.insert(std::ranges::upper_bound(better_, partner), partner);
      }
      return fmt::format("{} {}, while {} looks like ids", label(suspect), fault, label(rivals[0]));
    }
    return {};
  }

  // Why another choice is plausible too, if it is.
  std::optional<std::string> find_doubt() const {
    const auto [a, b] = chosen_;
    for (const auto& [column, partner] : {chosen_, ColumnPair(b, a)}) {
      if (profiles_[column].is_measurement() && !profiles_[partner].is_measurement()) {
        return fmt::format("{} is read as keys, but looks like a measurement", label(column));
      }
    }
    const std::vector<size_t> rivals = unused_ids_beside(b, a);
    if (!rivals.empty()) return fmt::format("{} is not read, but looks like ids", label(rivals[0]));
    if (numbers_rows_before_pair()) {
      return fmt::format("{} is read as keys, but may only number the rows", label(a));
    }
    return {};
  }

  // The columns with their first values, and the flag that would choose better.
  std::string advice() const {
    std::string text = "The columns are:\n";
    for (size_t i = 0; i < profiles_.size(); ++i) {
      std::vector<std::string> examples;
      for (const std::string& cell : sample_.columns[i].cells) {
        if (examples.size() == 3) break;
        if (!cell.empty() && std::ranges::count(examples, cell) == 0) examples.push_back(cell);
      }
      if (examples.empty()) continue;
      text += fmt::format("  {:>2} {:<20} {}\n", sample_.columns[i].is_nested ? "" : flag_number(i),
                          printable(profiles_[i].name), listed(examples));
    }
    std::string flag;
    for (const size_t column : better_) {
      flag += (flag.empty() ? "" : ",") +
              (sample_.has_names ? printable(names_[column]) : flag_number(column));
    }
    return text + "Name those that hold keys, as in --columns " + flag;
  }

 private:
  std::string label(size_t column) const {
    return profiles_[column].name.empty() ? sample_.label(column) : quote(profiles_[column].name);
  }

  std::string flag_number(size_t column) const {
    return std::to_string(1 + std::ranges::count(std::span(sample_.columns).first(column), false,
                                                 &Sample::Column::is_nested));
  }

  bool is_unused(size_t column) const {
    return column != chosen_.first && column != chosen_.second && profiles_[column].filled > 0 &&
           !(sample_.has_names && is_index_name(names_[column]));
  }

  // Whether the first column counts the rows, and the next two have values in common, as a pair's
  // do.
  bool numbers_rows_before_pair() const {
    const auto [a, b] = chosen_;
    if (b + 1 >= profiles_.size() || !profiles_[a].counts_rows || !is_unused(b + 1)) return false;
    const ColumnProfile& next = profiles_[b + 1];
    return next.shape == profiles_[b].shape && !next.is_measurement() && next.is_varied() &&
           next.shares_values_with(profiles_[b]) && !profiles_[b].shares_values_with(profiles_[a]);
  }

  // The unused columns that look like ids, given that `partner` holds keys and `suspect` may not.
  std::vector<size_t> unused_ids_beside(size_t partner, size_t suspect) const {
    std::vector<size_t> found;
    for (size_t i = 0; i < profiles_.size(); ++i) {
      const ColumnProfile& each = profiles_[i];
      if (!is_unused(i) || each.is_measurement() || each.shape == Shape::kYesNo) continue;
      const bool is_by_shape = has_shape_of_ids(each, profiles_[partner], profiles_[suspect]);
      if (is_by_shape ||
          (is_id_name(each.name) && !(each.is_nearly_constant() && each.filled > 2))) {
        found.push_back(i);
      }
    }
    return found;
  }

  // What is wrong with a chosen column, if an unused one looks like ids.
  const char* fault_of(size_t suspect, size_t partner, size_t rival) const {
    const ColumnProfile& column = profiles_[suspect];
    const ColumnProfile& keys = profiles_[partner];
    const ColumnProfile& other = profiles_[rival];
    if (column.is_measurement()) return "is a measurement";
    if (column.filled > 1 && sample_.columns[suspect].cells == sample_.columns[partner].cells) {
      return "repeats the other key";
    }
    if (!column.is_nearly_constant() || column.shares_values_with(keys)) return nullptr;
    // The hub of a star is constant too. It looks like its leaves, or more so than the rival does.
    const bool rival_is_closer =
        other.shares_values_with(keys) ||
        (other.stem == keys.stem && column.stem != keys.stem && other.shape == keys.shape);
    const bool may_be_hub = column.values.size() == 1 && column.shape == keys.shape &&
                            !rival_is_closer && !is_id_name(other.name) &&
                            !is_category_name(column.name) &&
                            (suspect < partner || column.shape != Shape::kWord);
    return may_be_hub ? nullptr : "is nearly constant";
  }

  const Sample& sample_;
  ColumnPair chosen_;
  std::vector<std::string> names_;
  std::vector<ColumnProfile> profiles_;
  std::vector<size_t> better_;
};

// A first row of two numbers may count the vertices and the pairs that follow.
bool starts_with_counts(const Sample& sample) {
  if (!sample.is_whole || sample.records() < 4 || sample.columns.size() < 2) return false;
  const auto vertices = parse_unsigned(sample.columns[0].cells[0]);
  const auto fit = [&](const Sample::Column& column) {
    return std::all_of(column.cells.begin() + 1, column.cells.end(), [&](const auto& cell) {
      return parse_unsigned(cell).value_or(UINT64_MAX) <= vertices;
    });
  };
  return parse_unsigned(sample.columns[1].cells[0]) == sample.records() - 1 &&
         fit(sample.columns[0]) && fit(sample.columns[1]);
}

}  // namespace

void check_chosen_columns(TextSource& source, const Sample& sample, ColumnPair chosen) {
  ChoiceCheck check(sample, chosen);
  if (!check.can_tell()) return;
  if (const auto cause = check.find_contradiction()) {
    fail("{}: the keys cannot be guessed: {}. {}", source.name(), *cause, check.advice());
  }
  if (const auto doubt = check.find_doubt()) {
    source.warn("columns", *doubt + "; to choose the keys, pass --columns");
  }
}

void check_row_lengths(TextSource& source, const Sample& sample) {
  if (starts_with_counts(sample)) {
    source.warn("header",
                "the first row is read as a pair; if it counts the vertices and the "
                "pairs, pass --header");
  }
  const size_t third = sample.first_column + 2;
  if (sample.columns.size() <= third || sample.records() == 0) return;
  const auto [shortest, longest] = std::ranges::minmax(sample.widths);
  const ColumnProfile extras(sample.columns[third], "");
  if (shortest == longest || extras.has_epoch_times ||
      extras.shape != ColumnProfile(sample.columns[third - 1], "").shape) {
    return;
  }
  source.warn("extra", fmt::format("rows have from {} to {} cells, and only two are keys. If a key "
                                   "holds the delimiter, put it in quotes; for adjacency lists, "
                                   "pass --format adjacency",
                                   shortest, longest));
}

void check_verdicts(TextSource& source, const Sample& sample, std::span<const size_t> used) {
  for (size_t i = 0; i < sample.columns.size(); ++i) {
    const Sample::Column& column = sample.columns[i];
    if (!is_verdict_name(column.name) || std::ranges::count(used, i) > 0) continue;
    size_t yes = 0;
    size_t no = 0;
    size_t others = 0;
    for (const std::string& cell : column.cells) {
      const double verdict = parse_score(cell).value_or(2);
      if (!cell.empty()) ++(verdict == 1 ? yes : verdict == 0 || verdict == -1 ? no : others);
    }
    if (others > 0 || (no == 0 && (yes == 0 || sample.is_whole))) continue;
    source.warn("verdict",
                fmt::format("every row is joined, but {} seems to say which are matches; to join "
                            "only those, pass --min-score 1 --score-column {}",
                            sample.label(i), printable(column.name)));
  }
}

void refuse_wrapped_records(const TextSource& source, const Sample& sample) {
  if (sample.records() != 1 || !sample.is_whole) return;
  // The last list, since a graph's links follow its nodes.
  for (size_t i = sample.columns.size(); i-- > 0;) {
    if (!sample.columns[i].holds_objects) continue;
    fail(
        "{0} is one JSON object, whose records seem to be in a list, as in a node-link graph. "
        "Take them out with jq -c '.{1}[]'",
        source.name(), printable(sample.columns[i].name));
  }
}

}  // namespace uf::input

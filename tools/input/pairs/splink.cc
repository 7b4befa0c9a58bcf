#include "tools/input/pairs/splink.h"

#include <algorithm>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/pairs/column_profile.h"

namespace uf::input {
namespace {

bool has_side(std::string_view name, std::string_view side) {
  const size_t cut = name.find_last_of("_ ");
  return cut != std::string_view::npos && equal_ignoring_case(name.substr(cut + 1), side);
}

// The pairs NAME_l and NAME_r, in order.
std::vector<ColumnPair> sided_pairs(Names names) {
  std::vector<ColumnPair> pairs;
  for (size_t left = 0; left < names.size(); ++left) {
    if (!has_side(names[left], "l")) continue;
    if (const auto right = find_right_side(names, left)) pairs.emplace_back(left, *right);
  }
  return pairs;
}

bool has_match_scores(Names names) {
  return find_column(names, "match_probability") || find_column(names, "match_weight");
}

// By their name, or by having only a few words for values.
bool look_like_datasets(const Sample& sample, ColumnPair pair) {
  const auto is_few_words = [&](size_t column) {
    const ColumnProfile profile(sample.columns[column], "");
    return profile.shape != Shape::kInteger && profile.filled == sample.records() &&
           (profile.is_nearly_constant() || 20 * profile.values.size() <= profile.filled);
  };
  const std::string& name = sample.columns[pair.first].name;
  return is_dataset_name(name) ||
         (!is_id_name(name) && is_few_words(pair.first) && is_few_words(pair.second));
}

}  // namespace

std::optional<ColumnPair> find_splink_ids(const Sample& sample, bool is_certain) {
  const std::vector<std::string> names = sample.names();
  const auto left = find_column(names, "unique_id_l");
  const auto right = find_column(names, "unique_id_r");
  if (left && right) return ColumnPair(*left, *right);
  std::vector<ColumnPair> pairs = sided_pairs(names);
  if (pairs.empty() || !(is_certain || has_match_scores(names))) return {};
  if (pairs.size() > 1 && look_like_datasets(sample, pairs[0])) pairs.erase(pairs.begin());
  const auto named = std::ranges::find_if(pairs, [&](ColumnPair pair) {
    return find_named_pair(std::vector{names[pair.first], names[pair.second]}).has_value();
  });
  return named == pairs.end() ? pairs[0] : *named;
}

std::optional<ColumnPair> find_splink_datasets(TextSource& source, const Sample& sample,
                                               ColumnPair ids) {
  const std::vector<std::string> names = sample.names();
  if (std::max(ids.first, ids.second) >= names.size()) return {};
  const bool is_swapped = has_side(names[ids.first], "r") && has_side(names[ids.second], "l");
  if (is_swapped) std::swap(ids.first, ids.second);
  if (!has_side(names[ids.first], "l") || !has_side(names[ids.second], "r")) return {};

  auto left = find_column(names, "source_dataset_l");
  auto right = find_column(names, "source_dataset_r");
  if (left.has_value() != right.has_value()) {
    fail("{} has only one of Splink's columns source_dataset_l and source_dataset_r",
         source.name());
  }
  if (!left) {
    const std::vector<ColumnPair> pairs = sided_pairs(names);
    if (!has_match_scores(names) || pairs.empty() || pairs[0].first >= ids.first) return {};
    if (!look_like_datasets(sample, pairs[0]) || (pairs.size() > 1 && pairs[1] != ids)) {
      return {};
    }
    std::tie(left, right) = pairs[0];
  }
  return is_swapped ? ColumnPair(*right, *left) : ColumnPair(*left, *right);
}

}  // namespace uf::input

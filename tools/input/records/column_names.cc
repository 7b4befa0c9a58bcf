#include "tools/input/records/column_names.h"

#include <algorithm>
#include <array>
#include <vector>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/records/cell_shapes.h"

namespace uf::input {
namespace {

using Words = std::vector<std::string>;
using WordPair = std::pair<std::string_view, std::string_view>;

constexpr size_t kMaxPairedColumns = 256;

constexpr auto kKnownPairs = std::to_array<WordPair>({{"key", "set"},
                                                      {"source", "target"},
                                                      {"src", "dst"},
                                                      {"src", "dest"},
                                                      {"source", "destination"},
                                                      {"from", "to"},
                                                      {"left", "right"},
                                                      {"parent", "child"}});
constexpr auto kSides = std::to_array<WordPair>({{"l", "r"}, {"1", "2"}, {"a", "b"}, {"x", "y"}});

// A vocabulary is words with a space before and after each.
constexpr std::string_view kIdWords = " id ids key node vertex uuid uid ";
constexpr std::string_view kIdentifierWords = " cookie email guid idfa phone ";
constexpr std::string_view kOtherColumnWords =
    " account alias canonical child cluster col column customer dest destination device doc dst "
    "duplicate email entity from item left match name original parent phone record right set "
    "source src target to url user ";
constexpr std::string_view kRoleWords =
    " after alias ancestor before begin candidate canonical child cited citing descendant dest "
    "destination dst dup dupe duplicate end first follower followed followee following friend from "
    "head in left lhs linked main manager master match matched merged neighbor neighbour new next "
    "old origin original other out parent partner prev previous primary receiver recipient ref "
    "related rhs right root second secondary sender set similar source src start subject object "
    "survivor tail target tgt to trg winner loser ";
constexpr std::string_view kScoreWords =
    " score similarity probability confidence weight jaccard sim prob ";
constexpr std::string_view kDistanceWords = " distance dist ";
constexpr std::string_view kMeasureWords =
    " age amount at cost count created date datetime duration length price quantity rank rating "
    "size time timestamp total ts updated year ";
constexpr std::string_view kCategoryWords =
    " action category event kind predicate relation relationship status type ";
constexpr std::string_view kVerdictWords =
    " decision dup duplicate gold label match matched matching prediction same truth ";
constexpr std::string_view kDatasetWords = " dataset origin source src system table ";

bool is_upper(char c) { return c >= 'A' && c <= 'Z'; }
bool is_lower(char c) { return c >= 'a' && c <= 'z'; }

// "FromNode_id2" gives from, node, id and 2.
Words words_of(std::string_view name) {
  Words words;
  char previous = ' ';
  for (const char c : name) {
    const bool continues = is_digit(c)   ? is_digit(previous)
                           : is_upper(c) ? is_upper(previous)
                                         : is_upper(previous) || is_lower(previous);
    previous = c;
    if (!is_digit(c) && !is_upper(c) && !is_lower(c)) continue;
    if (!continues) words.emplace_back();
    words.back() += is_upper(c) ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return words;
}

bool is_in(const std::string& word, std::string_view vocabulary) {
  return vocabulary.find(' ' + word + ' ') != std::string_view::npos;
}

bool has_any(const Words& words, std::string_view vocabulary) {
  return std::ranges::any_of(words, [&](const auto& word) { return is_in(word, vocabulary); });
}

// Whether the name has one of these words, and is not the name of an id.
bool names(std::string_view name, std::string_view vocabulary) {
  const Words words = words_of(name);
  return has_any(words, vocabulary) && !has_any(words, kIdWords);
}

// Whether the names differ only in one word, which is one of `pairs`.
bool differ_by(const Words& a, const Words& b, std::span<const WordPair> pairs) {
  if (a.size() != b.size()) return false;
  const auto [in_a, in_b] = std::ranges::mismatch(a, b);
  return in_a != a.end() && std::equal(in_a + 1, a.end(), in_b + 1) &&
         std::ranges::find(pairs, WordPair(*in_a, *in_b)) != pairs.end();
}

// The words that say what a name's ids are of, beyond those that the other name has too.
Words own_words(Words words, const Words& other) {
  std::erase_if(words, [&](const std::string& word) {
    return word.size() == 1 || is_digit(word[0]) || is_in(word, kIdWords) ||
           std::ranges::find(other, word) != other.end();
  });
  return words;
}

}  // namespace

std::optional<size_t> find_column(Names names, std::string_view name) {
  auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    const auto plain = [](std::string text) {
      std::ranges::replace(text, ' ', '_');
      return text;
    };
    found = std::ranges::find_if(names, [&](auto& each) {
      return equal_ignoring_case(plain(each), plain(std::string(name)));
    });
  }
  if (found == names.end()) return {};
  return found - names.begin();
}

size_t require_column(std::string_view file, Names names, size_t width, std::string_view name) {
  if (const auto found = find_column(names, name)) {
    if (std::ranges::count(names, names[*found]) > 1) {
      fail("{}: several columns are named {}; give its number instead", file, quote(name));
    }
    return *found;
  }
  const uint64_t number = parse_unsigned(name).value_or(0);
  if (number < 1 || number > width) fail_to_find_column(file, names, width, name);
  return number - 1;
}

void fail_to_find_column(std::string_view file, Names names, size_t width, std::string_view name) {
  fail("{} has no column {}. Its columns are {}", file, quote(name),
       names.empty() ? fmt::format("numbered 1 to {}", width) : listed(names));
}

std::string listed(Names names) {
  constexpr size_t kMaxListed = 40;
  std::string list;
  for (const std::string& name : names.first(std::min(names.size(), kMaxListed))) {
    list += (list.empty() ? "" : ", ") + quote(name);
  }
  return names.empty() ? "none" : names.size() > kMaxListed ? list + " and more" : list;
}

std::optional<ColumnPair> find_named_pair(Names names) {
  std::vector<Words> words;
  for (const std::string& name : names.first(std::min(names.size(), kMaxPairedColumns))) {
    words.push_back(words_of(name));
  }
  // Ids come first: in id_1, id_2, source, target the last two say where the records are from.
  for (const bool need_id : {true, false}) {
    for (size_t a = 0; a < words.size(); ++a) {
      if (need_id ? !has_any(words[a], kIdWords) : words[a].size() != 1) continue;
      for (size_t b = 0; b < words.size(); ++b) {
        if (differ_by(words[a], words[b], kKnownPairs) ||
            (need_id && differ_by(words[a], words[b], kSides))) {
          return std::pair(a, b);
        }
      }
    }
  }
  return {};
}

bool has_known_pair(std::span<const std::string_view> cells) {
  const auto has = [&](std::string_view name) {
    return std::ranges::any_of(cells, [&](auto cell) { return equal_ignoring_case(cell, name); });
  };
  return (has("unique_id_l") && has("unique_id_r")) ||
         std::ranges::any_of(kKnownPairs,
                             [&](auto pair) { return has(pair.first) && has(pair.second); });
}

std::optional<size_t> find_right_side(Names names, size_t left) {
  if (left >= names.size()) return {};
  const Words words = words_of(names[left]);
  for (size_t right = 0; right < std::min(names.size(), kMaxPairedColumns); ++right) {
    const Words others = words_of(names[right]);
    if (words.size() > 1 &&
        (differ_by(words, others, kSides) || differ_by(words, others, kKnownPairs))) {
      return right;
    }
  }
  return {};
}

bool name_different_kinds(std::string_view a, std::string_view b) {
  if (a.empty() || b.empty()) return false;
  const Words only_a = own_words(words_of(a), words_of(b));
  const Words only_b = own_words(words_of(b), words_of(a));
  return !(only_a.empty() && only_b.empty()) && !has_any(only_a, kRoleWords) &&
         !has_any(only_b, kRoleWords);
}

bool is_column_name(std::string_view cell) {
  if (cell.find_first_of("@/:") != std::string_view::npos) return false;
  // A number may tell two columns apart, or name a standard. In user_345 it is part of a key.
  const Words words = words_of(cell);
  for (size_t i = 0; i < words.size(); ++i) {
    if (words[i].find_first_of("03456789") == std::string::npos) continue;
    if (i == 0 || !is_in(words[i - 1], " base crc e int ipv md sha uint utf uuid ")) return false;
  }
  return has_any(words, kIdWords) || has_any(words, kOtherColumnWords);
}

bool is_id_name(std::string_view name) {
  const Words words = words_of(name);
  return has_any(words, kIdWords) || has_any(words, kIdentifierWords);
}

bool is_score_name(std::string_view name) { return names(name, kScoreWords); }
bool is_distance_name(std::string_view name) { return names(name, kDistanceWords); }
bool is_measure_name(std::string_view name) {
  return is_score_name(name) || is_distance_name(name) || names(name, kMeasureWords);
}
bool is_category_name(std::string_view name) { return names(name, kCategoryWords); }
bool is_verdict_name(std::string_view name) { return names(name, kVerdictWords); }
bool is_dataset_name(std::string_view name) { return has_any(words_of(name), kDatasetWords); }
bool is_index_name(std::string_view name) {
  return name.empty() || name.starts_with("Unnamed: ") || name.starts_with("__index_level_");
}

}  // namespace uf::input

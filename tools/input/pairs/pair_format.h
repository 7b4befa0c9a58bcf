#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tools/input/records/record_reader.h"

namespace uf::input {

struct PairOptions {
  std::string format = "auto";
  std::optional<std::string> columns;  // Names or numbers, separated by commas.
  std::optional<std::string> score_column;
  std::optional<double> min_score;
  std::optional<double> max_score;

  std::optional<std::string> types;  // One for each column of keys, separated by commas.
  std::vector<std::string> nulls;    // Cells that count as empty.
  bool null_placeholders = false;
  bool fold_case = false;
  // The store refuses placeholders. They then get no type, which would hide them from it.
  bool store_denies_placeholders = false;

  bool keeps_scores = false;  // The store records them, so they are read even without a limit.

  bool has_score_limit() const { return min_score || max_score; }
  bool admits(double score) const {
    return score >= min_score.value_or(score) && score <= max_score.value_or(score);
  }
};

// Rows as groups of keys. Each group is to be joined; a group of one only registers its key.
struct KeyGroups {
  struct Group {
    uint32_t end;  // In `keys`. It starts where the one before ends.
    uint64_t line;
    std::string_view raw;
    std::optional<double> score;
  };

  std::vector<std::string_view> keys;
  std::vector<Group> groups;
  uint64_t rows = 0;  // Of the file. One whose score is out of range gives a group for each key.
  uint64_t out_of_range = 0;       // Of those rows.
  std::deque<std::string> copies;  // Keys that do not stand in the text as they are.

  std::span<const std::string_view> keys_of(size_t group) const {
    return {keys.data() + (group == 0 ? 0 : groups[group - 1].end),
            keys.data() + groups[group].end};
  }
  size_t closed_keys() const { return groups.empty() ? 0 : groups.back().end; }
  void add_copy(std::string key) { keys.emplace_back(copies.emplace_back(std::move(key))); }
  void close_group(const Row& row, std::optional<double> score = {}) {
    groups.push_back({static_cast<uint32_t>(keys.size()), row.line, row.raw, score});
  }
};

// One way to write pairs down. PairReader chooses among them.
class PairFormat {
 public:
  virtual ~PairFormat() = default;

  // Adds the next row from the text in memory; false if there is none. Throws BadRow.
  virtual bool add_row(KeyGroups& batch) = 0;
  virtual bool fill() = 0;  // As RecordReader's.
};

// The arguments must outlive the result.
std::unique_ptr<PairFormat> record_pairs(TextSource& source, const PairOptions& options,
                                         FieldCensus& census);
std::unique_ptr<PairFormat> adjacency_lists(TextSource& source, const PairOptions& options,
                                            FieldCensus& census);
std::unique_ptr<PairFormat> matrix_market(TextSource& source, const PairOptions& options);
std::unique_ptr<PairFormat> n_triples(TextSource& source, const PairOptions& options);

}  // namespace uf::input

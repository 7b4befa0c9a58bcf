#include <algorithm>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/pairs/graph_formats.h"
#include "tools/input/pairs/key_maker.h"
#include "tools/input/pairs/pair_columns.h"
#include "tools/input/pairs/shared_numbers.h"
#include "tools/input/records/cell_shapes.h"
#include "tools/input/records/column_names.h"

namespace uf::input {
namespace {

RecordHints hints_for(const PairOptions& options) {
  const bool is_splink = options.format == "splink";
  RecordHints hints{.format = is_splink ? "auto" : options.format, .expect_header = is_splink};
  for (const auto& names : {options.columns, options.score_column}) {
    for (const std::string& name : split_at(names.value_or("1"), ',')) {
      if (!parse_unsigned(name)) hints.expect_header = true;
    }
  }
  return hints;
}

// The keys of each record of a table or of JSON, from the chosen columns.
class RecordPairs : public PairFormat {
 public:
  RecordPairs(TextSource& source, const PairOptions& options, FieldCensus& census)
      : source_(source),
        options_(options),
        is_bipartite_(!options.types && declares_bipartite(source.sample())),
        records_(open_records(source, hints_for(options), census)),
        is_table_(records_->form().kind == Form::Kind::kTable) {
    const Sample sample = records_->sample();
    if (records_->form().is_json() && sample.records() == 0) return;  // Only bad ones, if any.
    columns_ = choose_columns(*records_, sample, options);
    is_bipartite_ = is_bipartite_ && columns_.keys.size() == 2;
    keys_.emplace(
        source, options, columns_.keys.size(),
        is_bipartite_ ? std::vector<std::string>{"left", "right"} : std::vector<std::string>());
    if (!options.columns && is_table_) {
      usual_cells_ = std::max(sample.usual_width, sample.first_column + 2);
    }
    if (!options.columns) {
      records_->on_new_column = [this](size_t column, auto name) { meet_column(column, name); };
    }
    if (!keys_->has_types() && has_different_kinds()) shared_numbers_.emplace();
    source.note("form",
                fmt::format("{}{}{}{}", columns_.is_splink ? "Splink predictions, " : "",
                            records_->form().description, columns_.description,
                            is_bipartite_ ? "; it is declared bipartite, so keys are left:N and "
                                            "right:N (to choose, pass --types)"
                                          : ""));
  }

  bool add_row(KeyGroups& batch) override {
    if (!records_->next_buffered(row_)) return false;
    if (!keys_) records_->reject(row_, "no good record came in time to show which fields are keys");
    if (is_table_) check_cells();
    keys_->start_row();
    const size_t begin = batch.keys.size();
    for (size_t i = 0; i < columns_.keys.size(); ++i) add_keys(i, batch);
    const size_t count = batch.keys.size() - begin;
    if (count < columns_.keys.size()) check_missing_keys(count);
    const std::optional<double> score = columns_.score && count > 1 ? read_score() : std::nullopt;
    const bool joined = !score || options_.admits(*score);
    keys_->end_row(row_, joined, batch, score);
    ++batch.rows;
    if (!joined) ++batch.out_of_range;
    return true;
  }

  bool fill() override { return records_->fill(); }

 private:
  void add_keys(size_t index, KeyGroups& batch) {
    const PairColumns::Key& key = columns_.keys[index];
    if (!key.column) return;
    if (!key.dataset && row_.later_elements.empty()) {  // As nearly always.
      return add_key(index, row_.cell(*key.column), batch);
    }
    row_.for_each_value(*key.column, [&](std::string_view cell) {
      if (!key.dataset || keys_->is_null(cell)) return add_key(index, cell, batch);
      if (row_.cell(*key.dataset).empty()) records_->reject(row_, "an id has no source_dataset");
      keys_->add(index, cell, batch, fmt::format("{}-__-", row_.cell(*key.dataset)));
    });
  }

  [[gnu::always_inline]] void add_key(size_t index, std::string_view cell, KeyGroups& batch) {
    keys_->add(index, cell, batch);
    if (shared_numbers_ && !keys_->is_null(cell)) watch_number(index, cell);
  }

  // Without a limit a row may lack its score, and a column that was only guessed may hold anything.
  std::optional<double> read_score() {
    const std::string_view cell = row_.cell(*columns_.score);
    if (!options_.has_score_limit() && !options_.score_column)
      return keys_->score_if_any(row_, cell);
    const std::optional<double> score = parse_score(cell);
    if (!score && (options_.has_score_limit() || !keys_->is_null(cell)))
      records_->reject(row_, fmt::format("the score {} is not a number", quote(cell)));
    return score;
  }

  void check_missing_keys(size_t count) {
    if (columns_.required && row_.cell(*columns_.required).empty()) {
      records_->reject(row_,
                       "the first key is empty; if any key may be, name the columns with "
                       "--columns");
    }
    if (count > 0) return;
    const auto is_there = [&](const PairColumns::Key& key) {
      return row_.has(key.column.value_or(0));
    };
    if (is_table_ && std::ranges::none_of(columns_.keys, is_there)) {
      records_->reject(row_, "the row ends before the chosen columns");
    }
    source_.note("no key", "rows with no key in the chosen columns are passed over", row_.line);
  }

  void check_cells() {
    if (row_.cells.size() == 1) check_lone_cell();
    if (row_.cells.size() > usual_cells_) check_extra_cells();
  }

  // A pair written with another delimiter than the rest would pass for one key.
  void check_lone_cell() {
    const std::string_view key = row_.cells[0];
    if (key.find_first_of("\t;,| ") == std::string_view::npos || row_.raw.starts_with('"')) return;
    if (source_.has_noted("lone")) return;
    source_.warn("lone",
                 fmt::format("{} is read as one key; if it is a pair, check its delimiter or pass "
                             "--delimiter",
                             quote(key)),
                 row_.line);
  }

  // Without a header, a row may have a weight or a remark that others lack. More words than usual
  // are likelier a key that was cut at a delimiter inside it.
  void check_extra_cells() {
    if (row_.cells[2].starts_with('{')) return;  // networkx writes a pair's attributes so.
    for (const std::string_view cell : std::span(row_.cells).subspan(usual_cells_)) {
      if (cell.starts_with('#')) return;
      if (cell.empty()) continue;
      if (!parse_number(cell)) {
        records_->reject(
            row_, fmt::format("the row has {} cells but others have {}; put quotes around a key "
                              "that holds the delimiter, or pass --columns 1,2 to ignore extra "
                              "cells or --format adjacency to join them",
                              row_.cells.size(), usual_cells_));
      }
      source_.warn("extra",
                   "rows differ in length, and extra cells are not keys; for adjacency lists, pass "
                   "--format adjacency",
                   row_.line);
    }
  }

  // A JSON field that the sample lacked. It may be the second key at last.
  void meet_column(size_t column, std::string_view name) {
    PairColumns::Key& second = columns_.keys[1];
    if (is_measure_name(name)) return;
    if (!second.column) {
      second = {column, std::string(name)};
      records_->use_column(column, Use::kOneValue);
      source_.note("second", fmt::format("the second key is from {}", quote(name)), row_.line);
    } else if (is_id_name(name) || is_column_name(name)) {
      source_.warn("columns",
                   fmt::format("the field {} first appears here, and is not read; to choose the "
                               "keys, pass --columns",
                               quote(name)),
                   row_.line);
    }
  }

  bool has_different_kinds() const {
    for (const PairColumns::Key& a : columns_.keys) {
      for (const PairColumns::Key& b : columns_.keys) {
        if (name_different_kinds(a.name, b.name)) return true;
      }
    }
    return false;
  }

  void watch_number(size_t index, std::string_view cell) {
    const std::optional<size_t> other = shared_numbers_->add(index, cell);
    if (!other) return;
    const std::string& first = columns_.keys[std::min(index, *other)].name;
    const std::string& second = columns_.keys[std::max(index, *other)].name;
    if (!name_different_kinds(first, second)) return;
    source_.warn("types",
                 fmt::format("{} and {} both have {}, which is taken for one key; if they number "
                             "different things, give each a type with --types",
                             quote(first), quote(second), quote(cell)),
                 row_.line);
    shared_numbers_.reset();
  }

  TextSource& source_;
  const PairOptions& options_;
  bool is_bipartite_;
  std::unique_ptr<RecordReader> records_;
  bool is_table_;
  PairColumns columns_;
  std::optional<KeyMaker> keys_;
  std::optional<SharedNumbers> shared_numbers_;
  size_t usual_cells_ = SIZE_MAX;
  Row row_;
};

}  // namespace

std::unique_ptr<PairFormat> record_pairs(TextSource& source, const PairOptions& options,
                                         FieldCensus& census) {
  return std::make_unique<RecordPairs>(source, options, census);
}

}  // namespace uf::input

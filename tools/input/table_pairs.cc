#include <algorithm>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/header_guess.h"
#include "tools/input/pair_columns.h"
#include "tools/input/table_reader.h"

namespace uf::input {
namespace {

TableHints hints_for(const PairOptions& options) {
  TableHints hints{.expect_header = options.format == "splink", .comments = true};
  if (options.format == "csv") hints.delimiters = ";,|";
  if (options.format == "tsv") hints.delimiters = "\t";
  if (options.format == "spaces") hints.delimiters = " ";
  for (const auto& names : {options.columns, options.score_column}) {
    for (const std::string& name : split_at(names.value_or("1"), ',')) {
      if (!parse_unsigned(name)) hints.expect_header = true;
    }
  }
  return hints;
}

void note_trimming(TextSource& source, const Row& row) {
  source.note("trim", "spaces around cells are dropped; to keep them in the keys, pass --no-trim",
              row.line);
}

class TablePairs : public PairFormat {
 public:
  TablePairs(TextSource& source, const PairOptions& options)
      : source_(source),
        table_(source, hints_for(options)),
        layout_(table_.layout()),
        columns_(source, options, layout_.header, layout_.width, layout_.empty_columns,
                 describe(layout_)),
        usual_cells_(options.columns ? SIZE_MAX
                                     : std::max(layout_.width, layout_.empty_columns + 2)) {}

  bool add_row(KeyGroups& batch) override {
    if (!table_.next_buffered(row_)) return false;
    if (row_.trimmed) note_trimming(source_, row_);
    if (row_.cells.size() == 1) check_lone_cell();
    if (row_.cells.size() > usual_cells_) check_extra_cells();
    columns_.add_row(row_, rows(), batch);
    return true;
  }

  RowReader& rows() override { return table_.rows(); }

 private:
  // A pair written with another delimiter than the rest would pass for one key.
  void check_lone_cell() {
    const std::string_view key = row_.cells[0];
    if (key.find_first_of("\t;,| ") == std::string_view::npos || row_.raw.starts_with('"')) return;
    source_.note(
        "lone",
        fmt::format(
            "{} is read as one key; if it is a pair, check its delimiter or pass --delimiter",
            quote(key)),
        row_.line);
  }

  // Without a header, a row may have a weight or a remark that others lack. More words than usual
  // are likelier a key that was cut at a delimiter inside it.
  void check_extra_cells() {
    if (row_.cells[2].starts_with('{')) return;  // NetworkX writes an edge's attributes so.
    for (const std::string_view cell : std::span(row_.cells).subspan(usual_cells_)) {
      if (cell.starts_with('#')) return;
      if (cell.empty()) continue;
      if (!parse_score(cell)) {
        rows().reject(
            row_,
            fmt::format(
                "the row has {} cells but others have {}; put quotes around a key that holds the "
                "delimiter, "
                "or pass --columns 1,2 to ignore extra cells or --format adjacency to join them",
                row_.cells.size(), usual_cells_));
      }
      source_.note("extra",
                   "rows differ in length, and extra cells are not keys; for adjacency lists, pass "
                   "--format adjacency",
                   row_.line);
    }
  }

  TextSource& source_;
  TableReader table_;
  const TableLayout& layout_;
  PairColumns columns_;
  size_t usual_cells_;
  Row row_;
};

// Every cell of a row is a key.
class AdjacencyLists : public PairFormat {
 public:
  explicit AdjacencyLists(TextSource& source)
      : source_(source), table_(source, {.never_header = true, .comments = true, .ragged = true}) {
    source.note("form", "adjacency lists, " + describe(table_.layout()));
  }

  bool add_row(KeyGroups& batch) override {
    if (!table_.rows().next_buffered(row_)) return false;
    if (row_.trimmed) note_trimming(source_, row_);
    if (row_.cells[0].size() > 1 && row_.cells[0].ends_with(':')) {
      source_.note("colon", "the colon after each row's first key is dropped", row_.line);
      row_.cells[0].remove_suffix(1);
    }
    std::ranges::copy_if(row_.cells, std::back_inserter(batch.keys),
                         [](auto cell) { return !cell.empty(); });
    check_new_keys(row_, rows(), batch);
    batch.close_group(row_);
    ++batch.rows;
    return true;
  }

  RowReader& rows() override { return table_.rows(); }

 private:
  TextSource& source_;
  TableReader table_;
  Row row_;
};

}  // namespace

std::unique_ptr<PairFormat> table_pairs(TextSource& source, const PairOptions& options) {
  return std::make_unique<TablePairs>(source, options);
}

std::unique_ptr<PairFormat> adjacency_lists(TextSource& source) {
  return std::make_unique<AdjacencyLists>(source);
}

}  // namespace uf::input

#include "tools/input/records/table_reader.h"

#include <algorithm>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/records/column_names.h"

namespace uf::input {

TableReader::TableReader(TextSource& source, const RecordHints& hints)
    : RecordReader(source),
      hints_(hints),
      layout_(detect_layout(source, hints)),
      // Running text may start as a comment does, so is_record decides.
      rows_(source, layout_.dialect, hints.prose ? Comments::kNone : layout_.comments),
      is_plain_(header().empty() && !hints.prose && !layout_.dialect.ruled &&
                !layout_.dialect.python_tail) {
  const std::string_view preamble = source.text().substr(0, layout_.preamble_bytes);
  form_ = {.kind = hints.format == "lines" ? Form::Kind::kLines : Form::Kind::kTable,
           .description = hints.format == "lines" ? "a record on each line" : describe(layout_),
           .header = layout_.header,
           .preamble = std::string(preamble)};
  if (source.options().keep_original) form_.original_preamble = source.original_bytes(preamble);
  rows_.skip(layout_.preamble_bytes);
}

Sample TableReader::sample() {
  const uint64_t line = rows_.line();
  Sample sample = read_sample(layout_.sample_bytes);
  rows_.return_to_line(line);
  sample.columns.resize(std::max(sample.columns.size(), layout_.width));
  for (size_t i = 0; i < sample.columns.size(); ++i) {
    sample.columns[i].cells.resize(sample.records());
    if (i < header().size()) sample.columns[i].name = header()[i];
  }
  sample.usual_width = layout_.width;
  sample.first_column = layout_.empty_columns;
  sample.has_names = !header().empty();
  sample.commented_names = layout_.commented_names;
  return sample;
}

size_t TableReader::column(std::string_view name, Use) {
  return require_column(source_.name(), header(), layout_.width, name);
}

std::optional<size_t> TableReader::optional_column(std::string_view name, Use use) {
  if (!find_column(header(), name)) return {};
  return column(name, use);
}

bool TableReader::next_buffered(Row& row) {
  while (rows_.next_buffered(row)) {
    if (is_plain_ || is_record(row)) return true;
  }
  return false;
}

bool TableReader::is_record(Row& row) {
  if (layout_.dialect.ruled) row.trimmed = false;  // Its spaces are drawing too.
  if (is_footer(row)) return false;
  if (layout_.dialect.python_tail && layout_.dialect.delimiter == Dialect::kSpaces &&
      row.cells.size() > 3 && row.cells.back().starts_with('{')) {
    reject(row, "a key holds a space; have networkx write the file with another delimiter");
  }
  if (row.cells.size() != layout_.width) {
    if (hints_.prose && row.cells.size() < layout_.width && is_comment(row.raw, layout_.comments)) {
      return false;
    }
    check_width(row);
  }
  // The raw text is compared, so that quoting a cell keeps a row that reads like the header.
  if (header().size() < 2 || !row.raw.ends_with(layout_.header_text) ||
      row.cells[0] != header()[0]) {
    return true;
  }
  source_.note("repeat", "skipped a repeat of the header", row.line);
  return false;
}

// What psql and MySQL print under a table: "(3 rows)" in any language, or "3 rows in set".
bool TableReader::is_footer(const Row& row) const {
  const Dialect& dialect = layout_.dialect;
  if (!dialect.ruled && (row.cells.size() > 1 || layout_.width == 1 || header().empty())) {
    return false;
  }
  const std::string_view line = first_line(row.raw);
  if (line.find('|') != std::string_view::npos) return false;
  const bool in_brackets = line.starts_with('(') && line.ends_with(')');
  const std::vector<std::string> words = split_at(line.substr(in_brackets ? 1 : 0), ' ');
  if (words.size() < 2 || !parse_unsigned(words[0])) return false;
  return in_brackets ? words.size() <= 3 : dialect.framed && words[1].starts_with("row");
}

void TableReader::check_width(const Row& row) const {
  if (hints_.ragged) return;
  // A drawn table has every cell in every row.
  const bool is_short = row.cells.size() < layout_.width && layout_.is_drawn;
  const bool is_long = std::any_of(row.cells.begin() + std::min(layout_.width, row.cells.size()),
                                   row.cells.end(), [](auto cell) { return !cell.empty(); });
  if (!is_short && !(is_long && (!header().empty() || hints_.prose))) return;
  reject(row, fmt::format("the row has {} cells but {} {}{}", row.cells.size(),
                          header().empty() ? "others have" : "the header has", layout_.width,
                          is_long ? "; put quotes around a cell that holds the delimiter" : ""));
}

}  // namespace uf::input

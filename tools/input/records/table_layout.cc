#include "tools/input/records/table_layout.h"

#include <algorithm>
#include <span>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/records/cell_shapes.h"
#include "tools/input/records/dialect_guess.h"
#include "tools/input/records/header_guess.h"
#include "tools/input/records/row_sample.h"

namespace uf::input {
namespace {

constexpr size_t kMaxTitleRows = 8;

bool is_lone_cell(const Row& row) {
  return std::all_of(row.cells.begin() + 1, row.cells.end(),
                     [](auto cell) { return cell.empty(); });
}

// Which row is the header, if any. Those above it are a title.
std::optional<size_t> find_header(TextSource& source, const RowSample& sample, bool is_certain) {
  const std::span<const Row> rows = sample.rows;
  // A few cut rows below a lone cell do not make it a title: it may head the only column.
  const bool has_columns = 2 * sample.split_rows >= rows.size();
  bool may_be_title = true;  // So far at most the first row fits the table, as a heading may.
  bool all_odd = true;       // The rows so far do not look like the table's.
  for (size_t i = 0; i < std::min(rows.size(), kMaxTitleRows + 1); ++i) {
    const bool lone = is_lone_cell(rows[i]) && has_columns;
    const std::span<const Row> rest = rows.subspan(i + 1);
    const HeaderGuess guess = lone ? HeaderGuess::kData : guess_header(rows[i], rest);
    const bool fits = !lone && rows[i].cells.size() >= sample.width;
    if (may_be_title && guess == HeaderGuess::kKnownHeader) return i;
    if (all_odd && !lone && lacks_index_name(rows[i], rest)) return i;
    if (all_odd && is_certain && (fits || !has_columns)) return i;
    if (all_odd && guess == HeaderGuess::kHeader && (fits || i == 0)) return i;
    const bool odd = lone || rows[i].cells.size() != sample.width;
    all_odd = all_odd && odd;
    const bool is_heading = i == 0 && (rows[i].raw.find(' ') != std::string_view::npos ||
                                       std::ranges::count(rows[i].cells, "") > 0);
    may_be_title = may_be_title && (odd || is_heading);
  }
  if (rows.empty()) return {};
  if (is_certain) return 0;
  const std::string_view first = first_line(rows[0].raw);
  if (is_lone_cell(rows[0]) && has_columns && first.find(' ') != std::string_view::npos) {
    source.warn("header", fmt::format("{} is read as data; if it is a title, put \"# \" before it",
                                      quote(first)));
  } else if (guess_header(rows[0], rows.subspan(1)) == HeaderGuess::kUnsure) {
    source.warn("header", fmt::format("{} is read as data; if it names the columns, pass --header",
                                      quote(first)));
  }
  return {};
}

std::optional<size_t> row_that_holds(std::span<const Row> rows, std::string_view line) {
  const auto found = std::ranges::find_if(
      rows, [&](const Row& row) { return row.raw.data() + row.raw.size() > line.data(); });
  return found == rows.end() ? std::nullopt : std::optional(found - rows.begin());
}

size_t count_empty_columns(std::span<const Row> rows) {
  size_t fewest = rows.empty() ? 0 : SIZE_MAX;
  for (const Row& row : rows) {
    const auto filled = std::ranges::find_if(row.cells, [](auto cell) { return !cell.empty(); });
    fewest = std::min<size_t>(fewest, filled - row.cells.begin());
  }
  return fewest;
}

// A file of hashtags has nothing but comments, which is no reason to find it empty.
void refuse_if_all_comments(const TextSource& source, std::string_view text, Dialect dialect) {
  for (const char delimiter : {dialect.delimiter, '\t', ';', Dialect::kSpaces}) {
    dialect.delimiter = delimiter;
    if (RowSample(text, dialect, Comments::kSpaced).agreeing < 2) continue;
    fail("every row of {} starts with #, as a comment does; if they are data, pass --no-comments",
         source.name());
  }
}

// SNAP and PLINK write their headers as comments: #FID1 IID1 FID2 IID2.
void find_commented_names(std::string_view above_rows, TableLayout& layout) {
  const std::string_view text = above_rows.substr(0, above_rows.find_last_not_of("\r\n") + 1);
  const std::string_view line = text.substr(text.find_last_of("\r\n") + 1);
  const std::string_view names = first_content(line.substr(line.empty() ? 0 : 1), Comments::kNone);
  const RowSample sample(names, layout.dialect, Comments::kNone);
  if (!line.starts_with('#') || sample.rows.empty() || sample.width != layout.width) return;
  const std::vector<std::string_view>& cells = sample.rows[0].cells;
  if (std::ranges::any_of(cells, [](auto cell) { return parse_number(cell).has_value(); })) return;
  layout.commented_names.assign(cells.begin(), cells.end());
}

void take_header(TextSource& source, std::string_view text, std::span<const Row> rows,
                 size_t header, TableLayout& layout) {
  const Row& row = rows[header];
  if (lacks_index_name(row, rows.subspan(header + 1))) layout.header.emplace_back();
  layout.header.insert(layout.header.end(), row.cells.begin(), row.cells.end());
  layout.header_text = row.raw;
  layout.width = layout.header.size();
  layout.preamble_bytes = row.raw.data() + row.raw.size() - text.data();
  if (const auto below = text.substr(layout.preamble_bytes);
      layout.dialect.ruled && is_rule(below)) {
    layout.preamble_bytes += line_length(below, true);
  }
  if (header > 0) {
    source.note(
        "title",
        fmt::format("skipped the title {} above the header; if it is data, pass --no-header",
                    quote(rows[0].cells[0])));
  }
}

}  // namespace

TableLayout detect_layout(TextSource& source, const RecordHints& hints) {
  const InputOptions& options = source.options();
  if (options.header && options.no_header) throw UsageError("--header and --no-header conflict");
  const bool is_lines = hints.format == "lines";
  const bool is_certain =
      options.header || (hints.expect_header && !options.no_header && !is_lines);
  const bool has_no_comments = options.no_comments || is_lines || (hints.prose && !is_certain);
  const Comments comments = has_no_comments ? Comments::kNone
                            : is_certain    ? Comments::kSpaced
                                            : Comments::kHashed;
  const std::string_view text = source.sample();
  const DialectGuess guess = guess_dialect(source, text, hints, comments);
  const RowSample sample(text.substr(guess.announcement_bytes), guess.dialect, comments);
  const std::span<const Row> rows = sample.rows;
  TableLayout layout{.dialect = guess.dialect,
                     .comments = comments,
                     .is_drawn = guess.dialect.framed || !guess.ruled_header.empty(),
                     .sample_bytes = text.size(),
                     .preamble_bytes = guess.announcement_bytes,
                     .width = sample.width};
  if (rows.empty() && comments == Comments::kHashed) {
    refuse_if_all_comments(source, text, layout.dialect);
  }

  std::optional<size_t> header;
  if (!guess.ruled_header.empty() && !options.no_header) {
    header = row_that_holds(rows, guess.ruled_header);
  } else if (!options.no_header &&
             (is_certain || !(hints.never_header || is_lines || layout.is_drawn))) {
    // A malformed first row must be reported, not passed over as a title.
    if (!sample.starts_malformed) header = find_header(source, sample, is_certain);
  }
  layout.empty_columns = count_empty_columns(rows.subspan(header.value_or(0)));
  if (header) {
    layout.comments = std::min(comments, Comments::kSpaced);
    take_header(source, text, rows, *header, layout);
  } else if (!rows.empty()) {
    find_commented_names({text.data(), rows[0].raw.data()}, layout);
  }
  return layout;
}

std::string describe(const TableLayout& layout) {
  return fmt::format(
      "{}, {}",
      layout.width == 1 ? "one column" : "separated by " + delimiter_name(layout.dialect.delimiter),
      layout.header.empty() ? "no header" : "with a header");
}

}  // namespace uf::input

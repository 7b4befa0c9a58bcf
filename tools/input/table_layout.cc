#include "tools/input/table_layout.h"

#include <algorithm>
#include <map>
#include <span>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/header_guess.h"

namespace uf::input {
namespace {

constexpr size_t kSampleRows = 200;  // Lone keys, which show no delimiter, do not count.
constexpr size_t kMaxTitleRows = 8;
// Likeliest first: commas often stand inside the cells of a file that is separated by the others.
constexpr std::string_view kDelimiters = "\t;,| ";

// The first well-formed rows of a text, as one dialect splits them.
struct Sample {
  Sample(std::string_view text, Dialect dialect, Comments comments)
      : dialect(dialect), splitter(dialect) {
    std::map<size_t, size_t> rows_by_width;
    for (Row row; !text.empty() && split_rows < kSampleRows;) {
      if (is_comment(text, comments)) {
        text.remove_prefix(line_length(text, true));
        continue;
      }
      const RowSplitter::Result result = splitter.split(text, true, row);
      text.remove_prefix(result.bytes);
      if (result.fault != nullptr && rows.empty()) starts_malformed = true;
      if (result.fault != nullptr || row.is_blank()) continue;
      rows.push_back(row);
      if (row.cells.size() < 2) continue;
      ++split_rows;
      // On a tie the later width wins, since titles come first.
      if (const size_t count = ++rows_by_width[row.cells.size()]; count >= agreeing) {
        agreeing = count;
        width = row.cells.size();
      }
    }
  }

  Dialect dialect;
  RowSplitter splitter;  // Owns some of the cells.
  std::vector<Row> rows;
  size_t width = 1;       // Of most rows that have several cells.
  size_t agreeing = 0;    // The rows of that width.
  size_t split_rows = 0;  // The rows with several cells.
  bool starts_malformed = false;
};

std::string delimiter_name(char delimiter) {
  if (delimiter == '\t') return "tabs";
  if (delimiter == ',') return "commas";
  if (delimiter == ';') return "semicolons";
  return delimiter == Dialect::kSpaces ? "spaces" : quote({&delimiter, 1});
}

char parse_delimiter(std::string_view name) {
  if (name == "tab" || name == "\\t") return '\t';
  if (name == "space") return Dialect::kSpaces;
  if (name.size() != 1 || name.find_first_of("\"\r\n") == 0) {
    throw UsageError("--delimiter: " + quote(name) + " is not one character, tab or space");
  }
  return name[0];
}

bool has_extension(std::string_view name, std::string_view extension) {
  for (const std::string_view packed : {".gz", ".zst"}) {
    if (name.ends_with(packed)) name.remove_suffix(packed.size());
  }
  return name.size() >= extension.size() &&
         equal_ignoring_case(name.substr(name.size() - extension.size()), extension);
}

// The delimiter that cuts the most rows into the same number of cells.
char choose_delimiter(TextSource& source, std::string_view text, std::string_view candidates,
                      Dialect dialect, Comments comments, bool ragged) {
  if (candidates.size() == 1) return candidates[0];
  const bool is_tsv = has_extension(source.name(), ".tsv");
  const bool spaces_are_text = is_tsv || has_extension(source.name(), ".csv");
  char best = is_tsv ? '\t' : ',';
  char rival = 0;
  size_t best_score = 0;
  size_t best_width = 0;
  for (const char candidate : candidates) {
    dialect.delimiter = candidate;
    const Sample sample(text, dialect, comments);
    const bool by_spaces = candidate == Dialect::kSpaces;
    if (by_spaces && spaces_are_text && (best_score > 0 || sample.agreeing < sample.rows.size()))
      continue;
    // Spaces stand inside many keys, so rows that they cut unevenly are no evidence for them.
    const size_t even_rows = ragged ? sample.split_rows : sample.agreeing;
    const size_t score = even_rows + (by_spaces && best_score > 0 ? even_rows : sample.split_rows);
    const bool tied = score == best_score && score > 0 && !by_spaces && best != '\t';
    if (score > best_score || (tied && best == ',' && sample.width < best_width)) {
      rival = tied ? best : '\0';
      best = candidate;
      best_score = score;
      best_width = sample.width;
    } else if (tied) {
      rival = candidate;
    }
  }
  if (rival != 0) {
    source.note(
        "delimiter",
        fmt::format(
            "both {} and {} could separate the cells; taking {}. To choose, pass --delimiter",
            delimiter_name(best), delimiter_name(rival), delimiter_name(best)));
  }
  return best;
}

bool is_lone_cell(const Row& row) {
  return std::all_of(row.cells.begin() + 1, row.cells.end(),
                     [](auto cell) { return cell.empty(); });
}

// Which row is the header, if any. Those above it are a title.
std::optional<size_t> find_header(TextSource& source, const Sample& sample, bool is_certain) {
  const std::span<const Row> rows = sample.rows;
  // A few cut rows below a lone cell do not make it a title: it may head the only column.
  const bool has_columns = 2 * sample.split_rows >= rows.size();
  bool may_be_title = true;  // So far at most the first row fits the table, and it is a phrase.
  bool all_odd = true;       // The rows so far do not look like the table's.
  for (size_t i = 0; i < std::min(rows.size(), kMaxTitleRows + 1); ++i) {
    const bool lone = is_lone_cell(rows[i]) && has_columns;
    const HeaderGuess guess =
        lone ? HeaderGuess::kData : guess_header(rows[i], rows.subspan(i + 1));
    const bool fits = !lone && rows[i].cells.size() >= sample.width;
    if (may_be_title && guess == HeaderGuess::kKnownHeader) return i;
    if (all_odd && is_certain && (fits || !has_columns)) return i;
    if (all_odd && guess == HeaderGuess::kHeader && (fits || i == 0)) return i;
    const bool odd = lone || rows[i].cells.size() != sample.width;
    all_odd = all_odd && odd;
    may_be_title =
        may_be_title && (odd || (i == 0 && rows[i].raw.find(' ') != std::string_view::npos));
  }
  if (rows.empty()) return {};
  if (is_certain) return 0;
  const std::string_view first = rows[0].raw.substr(0, rows[0].raw.find_first_of("\r\n"));
  if (is_lone_cell(rows[0]) && has_columns && first.find(' ') != std::string_view::npos) {
    source.note("header", fmt::format("{} is read as data; if it is a title, put \"# \" before it",
                                      quote(first)));
  } else if (guess_header(rows[0], rows.subspan(1)) == HeaderGuess::kUnsure) {
    source.note("header", fmt::format("{} is read as data; if it names the columns, pass --header",
                                      quote(first)));
  }
  return {};
}

size_t count_empty_columns(std::span<const Row> rows) {
  size_t fewest = rows.empty() ? 0 : SIZE_MAX;
  for (const Row& row : rows) {
    const auto filled = std::ranges::find_if(row.cells, [](auto cell) { return !cell.empty(); });
    fewest = std::min<size_t>(fewest, filled - row.cells.begin());
  }
  return fewest;
}

}  // namespace

TableLayout detect_layout(TextSource& source, const TableHints& hints) {
  const InputOptions& options = source.options();
  if (options.header && options.no_header) throw UsageError("--header and --no-header conflict");
  const std::string_view whole = source.sample();
  std::string_view text = whole;
  TableLayout layout{.dialect = {.quotes = !options.no_quotes, .trim = !options.no_trim}};

  std::string candidates(hints.delimiters.empty() ? kDelimiters : hints.delimiters);
  if (text.starts_with("key,set\n")) candidates = ",";
  if (text.starts_with("key\tset\n")) candidates = "\t";
  if (text.starts_with("sep=") && text.find_first_of("\r\n") == 5) {  // Excel's way to say it.
    candidates = text.substr(4, 1);
    layout.preamble_bytes = line_length(text, true);
    text.remove_prefix(layout.preamble_bytes);
  }
  if (options.delimiter) candidates = {parse_delimiter(*options.delimiter)};

  const bool is_certain = options.header || (hints.expect_header && !options.no_header);
  const Comments comments = options.no_comments ? Comments::kNone
                            : is_certain        ? Comments::kSpaced
                                                : Comments::kHashed;
  layout.dialect.delimiter =
      choose_delimiter(source, text, candidates, layout.dialect, comments, hints.ragged);
  const Sample sample(text, layout.dialect, comments);
  layout.width = sample.width;

  // A malformed first row must be reported, not passed over as a title.
  const bool may_have_header =
      !options.no_header && !sample.starts_malformed && (is_certain || !hints.never_header);
  const auto header = may_have_header ? find_header(source, sample, is_certain) : std::nullopt;
  layout.empty_columns = count_empty_columns(std::span(sample.rows).subspan(header.value_or(0)));
  if (hints.comments) layout.comments = header ? std::min(comments, Comments::kSpaced) : comments;
  if (!header) return layout;

  const Row& row = sample.rows[*header];
  layout.header.assign(row.cells.begin(), row.cells.end());
  layout.header_text = row.raw;
  layout.width = row.cells.size();
  layout.preamble_bytes = row.raw.data() + row.raw.size() - whole.data();
  if (*header > 0) {
    source.note(
        "title",
        fmt::format("skipped the title {} above the header; if it is data, pass --no-header",
                    quote(sample.rows[0].cells[0])));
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

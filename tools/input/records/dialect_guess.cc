#include "tools/input/records/dialect_guess.h"

#include <algorithm>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/records/row_sample.h"

namespace uf::input {
namespace {

// Likeliest first: commas often stand inside the cells of a file that is separated by the others.
constexpr std::string_view kDelimiters = "\t;,| ";
constexpr size_t kMaxLinesAboveRule = 10;

std::string_view delimiters_of(std::string_view format) {
  if (format == "csv") return ";,|\t";
  if (format == "tsv") return "\t";
  return format == "spaces" ? " " : kDelimiters;
}

char parse_delimiter(std::string_view name) {
  if (name == "tab" || name == "\\t") return '\t';
  if (name == "space") return Dialect::kSpaces;
  if (name.size() != 1 || name.find_first_of("\"\r\n") == 0) {
    throw UsageError("--delimiter: " + quote(name) + " is not one character, tab or space");
  }
  return name[0];
}

// The first lines that are neither blank nor comments.
std::vector<std::string_view> first_lines(std::string_view text, Comments comments, size_t most) {
  std::vector<std::string_view> lines;
  while (lines.size() < most && !(text = first_content(text, comments)).empty()) {
    const std::string_view line = first_line(text);
    lines.push_back(line.substr(0, line.find_last_not_of(" \t") + 1));
    text.remove_prefix(line.size());
  }
  return lines;
}

// Recognises the tables that psql, MySQL, SQLite and Markdown draw, by a rule near the top.
void find_drawing(std::span<const std::string_view> lines, DialectGuess& guess) {
  const auto rule = std::ranges::find_if(lines, is_rule);
  if (rule == lines.end()) return;
  const auto has_columns = [](std::string_view line) {
    return line.find_first_of("+| ") != std::string_view::npos;
  };
  // A border on top starts with a corner. The header is then under it, if another rule follows.
  const bool is_border = rule->starts_with('+');
  const auto row = is_border ? rule + 1 : rule - (rule == lines.begin() ? 0 : 1);
  if (row == lines.end() || is_rule(*row)) return;
  guess.dialect.ruled = true;
  if (!has_columns(*rule)) return;  // It only underlines a title, or one column's name.
  if (!is_border || (lines.end() - row > 2 && is_rule(row[1]))) guess.ruled_header = *row;
  if (row->find('|') == std::string_view::npos) return;
  guess.dialect.delimiter = '|';
  guess.dialect.quotes = false;
  guess.dialect.framed = row->starts_with('|');
}

// networkx ends each line with the pair's attributes, as Python prints a dict: 1 2 {'weight': 3}.
// Gives the delimiter before it, if the first line is so.
std::optional<char> python_delimiter(std::span<const std::string_view> lines) {
  const auto dict_start = [](std::string_view line) {
    const size_t at = std::min(line.find("{'"), line.find("{}"));
    return line.ends_with('}') && at != std::string_view::npos ? at : 0;
  };
  if (lines.empty() || dict_start(lines[0]) == 0) return {};
  const char delimiter = lines[0][dict_start(lines[0]) - 1];
  if (kDelimiters.find(delimiter) == std::string_view::npos) return {};
  return delimiter;
}

// The delimiter that cuts the most rows into the same number of cells.
char choose_delimiter(TextSource& source, std::string_view text, const RecordHints& hints,
                      Dialect dialect, Comments comments) {
  const std::string_view candidates = delimiters_of(hints.format);
  if (candidates.size() == 1) return candidates[0];
  const bool is_tsv = has_extension(source.name(), {".tsv"});
  const bool spaces_are_text = is_tsv || has_extension(source.name(), {".csv"});
  // Without a header, nothing tells the spaces and commas of sentences from a table's.
  const bool is_bare_prose = hints.prose && source.options().no_header;
  if (is_bare_prose && is_tsv) return '\t';
  char best = is_tsv ? '\t' : ',';
  char rival = 0;
  size_t best_score = 0;
  size_t best_width = 0;
  for (const char candidate : candidates) {
    dialect.delimiter = candidate;
    const RowSample sample(text, dialect, comments);
    const bool by_spaces = candidate == Dialect::kSpaces;
    const bool is_doubtful = best_score > 0 || sample.agreeing < sample.rows.size();
    if (by_spaces && (is_bare_prose || ((spaces_are_text || hints.prose) && is_doubtful))) continue;
    // Spaces stand inside many keys, so rows that they cut unevenly are no evidence for them.
    const size_t even_rows = hints.ragged ? sample.split_rows : sample.agreeing;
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
    source.warn("delimiter",
                fmt::format("both {0} and {1} could separate the cells; taking {0}. To choose, "
                            "pass --delimiter",
                            delimiter_name(best), delimiter_name(rival)));
  }
  return best;
}

}  // namespace

DialectGuess guess_dialect(TextSource& source, std::string_view text, const RecordHints& hints,
                           Comments comments) {
  const InputOptions& options = source.options();
  DialectGuess guess{.dialect = {.quotes = !options.no_quotes,
                                 .trim = !options.no_trim,
                                 .trim_wide = !options.no_trim && !source.is_verbatim()}};
  std::optional<char> delimiter;
  if (hints.format == "lines") {
    guess.dialect.delimiter = Dialect::kWholeLine;
    guess.dialect.quotes = false;
    return guess;
  }
  if (text.starts_with("key,set\n") || text.starts_with("key\tset\n")) {
    delimiter = text[3];
  } else if (text.starts_with("sep=") && first_line(text).size() == 5) {
    delimiter = text[4];
    guess.announcement_bytes = line_length(text, true);
  } else {
    const std::vector<std::string_view> lines = first_lines(text, comments, kMaxLinesAboveRule);
    find_drawing(lines, guess);
    if (guess.dialect.delimiter == '|') {
      delimiter = '|';
    } else if (!hints.prose && (delimiter = python_delimiter(lines))) {
      guess.dialect.python_tail = true;
    }
  }
  if (options.delimiter) delimiter = parse_delimiter(*options.delimiter);
  guess.dialect.delimiter =
      delimiter ? *delimiter : choose_delimiter(source, text, hints, guess.dialect, comments);
  return guess;
}

std::string delimiter_name(char delimiter) {
  if (delimiter == '\t') return "tabs";
  if (delimiter == ',') return "commas";
  if (delimiter == ';') return "semicolons";
  return delimiter == Dialect::kSpaces ? "spaces" : quote({&delimiter, 1});
}

}  // namespace uf::input

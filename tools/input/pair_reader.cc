#include "tools/input/pair_reader.h"

#include <algorithm>
#include <utility>

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf::input {
namespace {

constexpr size_t kBatchKeys = 2048;  // Few enough to stay in the processor's cache.

std::string_view without_leading(std::string_view text, std::string_view characters) {
  return text.substr(std::min(text.find_first_not_of(characters), text.size()));
}

// The text from its first line that is neither blank nor a comment.
std::string_view first_content(std::string_view text, Comments comments) {
  while (is_comment(text = without_leading(text, " \t\r\n"), comments)) {
    text.remove_prefix(line_length(text, true));
  }
  return text;
}

// Keys such as {a GUID} or [::1] start with the same brackets, so look one character further.
bool looks_like_json(std::string_view text) {
  const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  if (!line.starts_with('{') && !line.starts_with('[')) return false;
  const std::string_view inside = without_leading(line.substr(1), " \t");
  if (inside.empty() || inside.starts_with('"')) return true;
  if (line[0] == '{') return false;
  return inside.find_first_of("[{") == 0 ||
         (inside.find_first_of("-0123456789") == 0 && inside.find('[') == std::string_view::npos &&
          without_leading(inside.substr(inside.find(']') + 1), " \t").empty());
}

// pandas writes 12.0 for a column of ids with a gap, and Excel 1.23457E+15 for a long one.
bool looks_like_float_id(std::string_view key) {
  return (key.ends_with(".0") || (key.size() > 4 && key[key.size() - 3] == '+')) &&
         parse_decimal(key);
}

std::unique_ptr<PairFormat> choose_format(TextSource& source, const PairOptions& options) {
  const std::string_view sample = without_leading(source.sample(), " \t\r\n");
  constexpr std::string_view kBanner = "%%MatrixMarket";
  const bool detect = options.format == "auto";
  if (options.format == "mtx" ||
      (detect && equal_ignoring_case(sample.substr(0, kBanner.size()), kBanner))) {
    return matrix_market(source, options);
  }
  const Comments comments = source.options().no_comments ? Comments::kNone : Comments::kSpaced;
  if (source.ended() && first_content(source.text(), comments).empty()) {
    source.note("form", "no rows");
    return nullptr;
  }
  if (options.format == "adjacency") return adjacency_lists(source);
  const bool may_be_json = (detect || options.format == "splink") && !source.options().delimiter;
  if (options.format == "jsonl" ||
      (may_be_json && looks_like_json(first_content(sample, Comments::kHashed)))) {
    return json_pairs(source, options);
  }
  return table_pairs(source, options);
}

}  // namespace

void add_pair_flags(Flags command, PairOptions& options) {
  command.add("--format", options.format, "How the input is written")
      .one_of({"auto", "csv", "tsv", "spaces", "jsonl", "mtx", "adjacency", "splink"});
  command
      .add("--columns", options.columns, "The columns that hold keys, by name or by number from 1")
      .shown_as("A,B");
  command.add("--min-score", options.min_score, "Join only rows that score at least this")
      .shown_as("X");
  command.add("--score-column", options.score_column, "The column for --min-score")
      .shown_as("NAME");
}

PairReader::PairReader(TextSource& source, const PairOptions& options) : source_(source) {
  if (options.score_column && !options.min_score)
    throw UsageError("--score-column needs --min-score");
  if (options.format == "adjacency" && (options.columns || options.min_score)) {
    throw UsageError(
        "in adjacency lists every cell is a key, so --columns and --min-score do not apply");
  }
  format_ = choose_format(source, options);
}

bool PairReader::read(KeyGroups& batch) {
  batch.keys.clear();
  batch.groups.clear();
  batch.copies.clear();
  batch.rows = batch.below_score = 0;
  if (held_error_) std::rethrow_exception(std::exchange(held_error_, nullptr));
  if (!format_ || (drained_ && !format_->rows().fill())) return false;
  drained_ = false;
  try {
    while (!drained_ && batch.keys.size() < kBatchKeys) drained_ = !format_->add_row(batch);
  } catch (const Error&) {
    held_error_ = std::current_exception();
    batch.keys.resize(batch.closed_keys());
  }
  note_suspect_keys(batch);
  return true;
}

void PairReader::note_suspect_keys(const KeyGroups& batch) {
  for (size_t group = 0; group < batch.groups.size(); ++group) {
    const std::span<const std::string_view> keys = batch.keys_of(group);
    const uint64_t line = batch.groups[group].line;
    for (const std::string_view key : keys) {
      // NA is R's, and also Namibia, so the store does not count it as one.
      if (is_placeholder(key) || key == "NA") {
        if (keys.front() != key || keys.back() != key) note_placeholder(key, line);
      } else if (looks_like_float_id(key) && !source_.has_noted("float")) {
        source_.note(
            "float",
            fmt::format("warning: {} looks like an id that was saved as a floating-point number; "
                        "keys are text, so 12.0 is not 12",
                        quote(key)),
            line);
      }
    }
  }
}

void PairReader::note_placeholder(std::string_view key, uint64_t line) {
  const std::string topic = "placeholder " + std::string(key);
  if (source_.has_noted(topic)) return;
  source_.note(
      topic,
      fmt::format(
          "warning: {} looks like a missing value, yet it joins the sets of all rows that have it; "
          "leave such cells empty, or refuse them with {}",
          quote(key), key == "NA" ? "--deny-key NA" : "--deny-placeholders"),
      line);
}

}  // namespace uf::input

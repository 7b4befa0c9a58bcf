#include "tools/input/pairs/pair_reader.h"

#include <filesystem>
#include <utility>

#include "libuf/base/check.h"
#include "tools/input/pairs/graph_formats.h"
#include "tools/input/records/row_reader.h"
#include "tools/input/text/input_files.h"

namespace uf::input {
namespace {

constexpr size_t kBatchKeys = 2048;  // Few enough to stay in the processor's cache.

void check_usage(const PairOptions& options) {
  if (options.score_column && !options.has_score_limit() && !options.keeps_scores) {
    throw UsageError(
        "--score-column needs --min-score or --max-score, or a store that keeps edges");
  }
  if (options.max_score && options.min_score > options.max_score) {
    throw UsageError("--min-score is above --max-score, so no row could be joined");
  }
  if (options.format == "adjacency" &&
      (options.columns || options.score_column || options.has_score_limit())) {
    throw UsageError(
        "in adjacency lists every cell is a key, so --columns and scores do not apply");
  }
}

// The name that --format would give it, where that is not simply records.
std::string detect_format(TextSource& source, const PairOptions& options) {
  if (source.is_parquet()) return "auto";
  if (is_matrix_market(source.sample())) return "mtx";
  if (source.options().delimiter) return "auto";
  refuse_unread_formats(source);
  if (options.columns) return "auto";
  if (is_networkx_adjacency(source.sample()) && !options.has_score_limit()) return "adjacency";
  const bool is_triple =
      parse_triple(first_line(first_content(source.sample(), Comments::kHashed))).has_value();
  return is_triple ? "ntriples" : "auto";
}

std::unique_ptr<PairFormat> open_pairs(TextSource& source, const PairOptions& options,
                                       FieldCensus& census) {
  const std::string format =
      options.format == "auto" ? detect_format(source, options) : options.format;
  if (format != "adjacency" && format != "splink") check_parquet_format(source, format);
  if (format == "mtx") return matrix_market(source, options);
  source.sample();
  const Comments comments = source.options().no_comments ? Comments::kNone : Comments::kSpaced;
  if (!source.is_parquet() && source.ended() && first_content(source.text(), comments).empty()) {
    source.note("form", "no rows");
    return nullptr;
  }
  if (format == "adjacency") return adjacency_lists(source, options, census);
  if (format == "ntriples") return n_triples(source, options);
  return record_pairs(source, options, census);
}

}  // namespace

void add_pair_flags(Flags command, PairOptions& options) {
  add_format_flag(command, options.format, {"adjacency", "mtx", "ntriples", "splink"});
  command.add("--columns A,B", options.columns,
              "The columns that hold keys, by name, dotted path or number from 1");
  command.add("--types A,B", options.types, "A type for each of those: its keys become TYPE:value");
  command.add("--null TEXT", options.nulls, "A cell that counts as empty; repeatable");
  command.toggle("--null-placeholders", options.null_placeholders,
                 "NULL, undefined, N/A and the like count as empty");
  command.toggle("--fold-case", options.fold_case, "Keys that differ only in case are one key");
  command.add("--min-score X", options.min_score, "Join only rows that score at least this");
  command.add("--max-score X", options.max_score,
              "For distances: join only rows that score at most this");
  command.add("--score-column NAME", options.score_column,
              "The column for those two, and for the edges' scores");
}

PairReader::PairReader(TextSource& source, PairOptions options, FieldCensus& census)
    : options_(std::move(options)) {
  check_usage(options_);
  format_ = open_pairs(source, options_, census);
}

bool PairReader::read(KeyGroups& batch) {
  batch.keys.clear();
  batch.groups.clear();
  batch.copies.clear();
  batch.rows = batch.out_of_range = 0;
  if (held_error_) std::rethrow_exception(std::exchange(held_error_, nullptr));
  if (!format_ || (drained_ && !format_->fill())) return false;
  drained_ = false;
  try {
    while (!drained_ && batch.keys.size() < kBatchKeys) drained_ = !format_->add_row(batch);
  } catch (const Error&) {
    held_error_ = std::current_exception();
    batch.keys.resize(batch.closed_keys());
  }
  return true;
}

void check_pair_files(std::span<const std::string> paths, InputOptions input,
                      const PairOptions& options) {
  input.notes = nullptr;
  const std::vector<InputFile> files = list_files(paths, input);
  stored_size(paths_of(files));
  FieldCensus census;
  for (const auto& [path, file_options] : files) {
    if (path == "-" || !std::filesystem::is_regular_file(path)) continue;
    TextSource source(path, file_options);
    const PairReader reader(source, options, census);
  }
}

}  // namespace uf::input

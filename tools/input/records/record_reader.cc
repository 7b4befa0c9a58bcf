#include "tools/input/records/record_reader.h"

#include <algorithm>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/records/json_reader.h"
#include "tools/input/records/parquet_reader.h"
#include "tools/input/records/table_reader.h"

namespace uf::input {
namespace {

constexpr size_t kSampleCellBytes = 256;

// Keys such as {a GUID} or [::1] start with the same brackets, so look one character further.
bool starts_like_json(std::string_view text) {
  const std::string_view line = first_line(text);
  if (!line.starts_with('{') && !line.starts_with('[')) return false;
  const std::string_view inside = first_content(line.substr(1), Comments::kNone);
  if (inside.empty() || inside.starts_with('"') || inside == "]" || inside == "}") return true;
  if (line[0] == '{') return false;
  return inside.find_first_of("[{") == 0 ||
         (inside.find_first_of("-0123456789") == 0 && inside.find('[') == std::string_view::npos &&
          first_content(inside.substr(inside.find(']') + 1), Comments::kNone).empty());
}

}  // namespace

void Sample::add(const Row& row) {
  columns.resize(std::max(columns.size(), std::min(row.cells.size(), kMaxColumns)));
  for (size_t column = 0; column < columns.size(); ++column) {
    std::vector<std::string>& cells = columns[column].cells;
    cells.resize(records());
    cells.emplace_back(row.cell(column).substr(0, kSampleCellBytes));
  }
  widths.push_back(row.cells.size());
}

std::vector<std::string> Sample::names() const {
  std::vector<std::string> all;
  if (!has_names) return all;
  for (const Column& column : columns) all.push_back(column.name);
  return all;
}

std::string Sample::label(size_t column) const {
  return column < columns.size() && !columns[column].name.empty()
             ? quote(columns[column].name)
             : fmt::format("column {}", column + 1);
}

bool RecordReader::next(Row& row) {
  while (!next_buffered(row)) {
    if (!fill()) return false;
  }
  return true;
}

void RecordReader::reject(const Row& row, std::string_view cause) const {
  throw BadRow(source_.name(), row.line, cause, row.raw);
}

Sample RecordReader::read_sample(uint64_t end_offset) {
  const uint64_t start = source_.offset();
  Sample sample;
  for (Row row; sample.records() < Sample::kMaxRecords && source_.offset() < end_offset;) {
    try {
      if (!next_buffered(row)) break;
      sample.add(row);
    } catch (const BadRow&) {
      continue;  // Faults are reported when the reading proper comes to them.
    } catch (const Error&) {
      break;
    }
  }
  sample.is_whole = source_.ended() && source_.text().empty();
  source_.return_to(start);
  return sample;
}

bool holds_json(TextSource& source, std::string_view format) {
  if (format != "auto") return format == "json" || format == "jsonl";
  if (source.options().delimiter) return false;
  const std::string_view text = first_content(source.sample(), Comments::kHashed);
  if (starts_like_json(text)) return true;
  // Then the first record is damaged, and that is what the user must be told.
  return has_extension(source.name(), {".json", ".jsonl", ".ndjson"}) &&
         (text.find_first_of("[{") == 0 || text.find("\n{") != std::string_view::npos);
}

void check_parquet_format(const TextSource& source, std::string_view format) {
  if (format == "auto" || source.is_parquet() == (format == "parquet")) return;
  fail("{} is {} Parquet file, so --format {} does not fit it", source.name(),
       source.is_parquet() ? "a" : "not a", format);
}

std::unique_ptr<RecordReader> open_records(TextSource& source, const RecordHints& hints,
                                           FieldCensus& census) {
  check_parquet_format(source, hints.format);
  if (source.is_parquet()) return open_parquet(source, hints, census);
  if (holds_json(source, hints.format)) return open_json(source, hints, census);
  return std::make_unique<TableReader>(source, hints);
}

bool has_extension(std::string_view name, std::initializer_list<std::string_view> extensions) {
  for (const std::string_view packed : {".gz", ".zst"}) {
    if (name.ends_with(packed)) name.remove_suffix(packed.size());
  }
  return std::ranges::any_of(extensions, [&](std::string_view extension) {
    return name.size() >= extension.size() &&
           equal_ignoring_case(name.substr(name.size() - extension.size()), extension);
  });
}

}  // namespace uf::input

#include "tools/input/pairs/key_maker.h"

#include <unicode/bytestream.h>
#include <unicode/casemap.h>

#include <algorithm>
#include <utility>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/records/bad_row.h"
#include "tools/input/records/cell_shapes.h"

namespace uf::input {
namespace {

void append_folded(std::string& key, std::string_view cell) {
  UErrorCode status = U_ZERO_ERROR;
  icu::StringByteSink<std::string> sink(&key);
  icu::CaseMap::utf8Fold(0, {cell.data(), static_cast<int32_t>(cell.size())}, sink, nullptr,
                         status);
  if (U_FAILURE(status)) fail("cannot fold the case of {}: {}", quote(cell), u_errorName(status));
}

}  // namespace

KeyMaker::KeyMaker(TextSource& source, const PairOptions& options, size_t columns,
                   std::vector<std::string> default_types)
    : source_(source),
      options_(options),
      prefixes_(options.types ? split_at(*options.types, ',') : std::move(default_types)),
      has_nulls_(options.null_placeholders || !options.nulls.empty()),
      respells_(options.fold_case || has_types()) {
  if (has_types() && prefixes_.size() != columns) {
    throw UsageError(
        fmt::format("--types needs a type, perhaps empty, for each of the {} columns "
                    "of keys in {}, but has {}",
                    columns, source.name(), prefixes_.size()));
  }
  for (std::string& prefix : prefixes_) {
    if (prefix.find(':') != std::string::npos) {
      throw UsageError("--types: " + quote(prefix) + " has a colon, which is what ends a type");
    }
    if (!prefix.empty()) prefix += ':';
  }
}

bool KeyMaker::is_listed(std::string_view cell) const {
  return (options_.null_placeholders && is_placeholder(cell)) ||
         std::ranges::find(options_.nulls, cell) != options_.nulls.end();
}

void KeyMaker::add_respelled(size_t column, std::string_view cell, KeyGroups& batch,
                             std::string_view scope) {
  if (options_.store_denies_placeholders && is_placeholder(cell)) {
    batch.keys.push_back(cell);
    return;
  }
  std::string key = has_types() ? prefixes_[column] : "";
  key += scope;
  if (options_.fold_case) {
    append_folded(key, cell);
  } else {
    key += cell;
  }
  batch.add_copy(std::move(key));
}

void KeyMaker::check_and_cut(const Row& row, bool joined, KeyGroups& batch) {
  const size_t begin = batch.closed_keys();
  const std::span<const std::string_view> keys = std::span(batch.keys).subspan(begin);
  if (row.trimmed) {
    source_.note("trim",
                 "spaces around cells are dropped; to keep them in the keys, pass --no-trim",
                 row.line);
  }
  if (!suspect_.empty()) {
    warn_of_suspect(row, joined && std::ranges::count(keys, keys[0]) < std::ssize(keys));
  }
  for (const std::string_view key : keys) {
    if (key.size() <= kMaxKeyBytes) continue;
    throw BadRow(
        source_.name(), row.line,
        fmt::format("LIMIT a key has {} bytes, and the most is {}", key.size(), kMaxKeyBytes),
        row.raw);
  }
  for (uint32_t end = begin + 1; !joined && end < batch.keys.size(); ++end) {
    batch.groups.push_back({end, row.line, row.raw});
  }
}

std::optional<double> KeyMaker::score_if_any(const Row& row, std::string_view cell) {
  const std::optional<double> score = parse_score(cell);
  if (!score && !is_null(cell) && !source_.has_noted("score")) {
    source_.warn("score",
                 fmt::format("the score {} is not a number, so the edges of such rows get none",
                             quote(cell)),
                 row.line);
  }
  return score;
}

void KeyMaker::warn_of_suspect(const Row& row, bool joins) {
  const std::string_view cell = suspect_;
  if (!looks_missing(cell)) {
    if (source_.has_noted("float")) return;
    source_.warn("float",
                 fmt::format("{} looks like an id that was saved as a floating-point number; keys "
                             "are text, so 12.0 is not 12",
                             quote(cell)),
                 row.line);
    return;
  }
  const std::string topic = "placeholder " + std::string(cell);
  if (!joins || source_.has_noted(topic)) return;
  source_.warn(topic,
               fmt::format("{} looks like a missing value, yet it joins the sets of all rows that "
                           "have it; to count it as empty, pass {}",
                           quote(cell), cell == "NA" ? "--null NA" : "--null-placeholders"),
               row.line);
}

}  // namespace uf::input

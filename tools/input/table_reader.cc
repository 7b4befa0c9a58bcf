#include "tools/input/table_reader.h"

#include <algorithm>

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf::input {

TableReader::TableReader(TextSource& source, const TableHints& hints)
    : source_(source),
      layout_(detect_layout(source, hints)),
      preamble_(source.text().substr(0, layout_.preamble_bytes)),
      rows_(source, layout_.dialect, layout_.comments) {
  rows_.skip(layout_.preamble_bytes);
}

size_t TableReader::column(std::string_view name) const {
  return require_column(source_.name(), header(), layout_.width, name);
}

bool TableReader::next(Row& row) {
  while (!next_buffered(row)) {
    if (!rows_.fill()) return false;
  }
  return true;
}

bool TableReader::next_buffered(Row& row) {
  while (rows_.next_buffered(row)) {
    if (header().empty() || accept(row)) return true;
  }
  return false;
}

bool TableReader::accept(const Row& row) {
  for (size_t column = layout_.width; column < row.cells.size(); ++column) {
    if (row.cells[column].empty()) continue;
    rows_.reject(row, fmt::format("the row has {} cells but the header has {}; put quotes around a "
                                  "cell that holds the delimiter",
                                  row.cells.size(), layout_.width));
  }
  // The raw text is compared, so that quoting a cell keeps a row that reads like the header.
  if (layout_.width == 1 || !row.raw.ends_with(layout_.header_text) || row.cells[0] != header()[0])
    return true;
  source_.note("repeat", "skipped a repeat of the header", row.line);
  return false;
}

std::optional<size_t> find_column(std::span<const std::string> names, std::string_view name) {
  auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    const auto plain = [](std::string text) {
      std::ranges::replace(text, ' ', '_');
      return text;
    };
    found = std::ranges::find_if(names, [&](auto& each) {
      return equal_ignoring_case(plain(each), plain(std::string(name)));
    });
  }
  if (found == names.end()) return {};
  return found - names.begin();
}

size_t require_column(std::string_view file, std::span<const std::string> names, size_t width,
                      std::string_view name) {
  if (const auto found = find_column(names, name)) {
    if (std::ranges::count(names, names[*found]) > 1) {
      fail("{}: several columns are named {}; give its number instead", file, quote(name));
    }
    return *found;
  }
  const uint64_t number = parse_unsigned(name).value_or(0);
  if (number >= 1 && number <= width) return number - 1;
  std::string listed;
  for (const std::string& each : names) listed += (listed.empty() ? "" : ", ") + quote(each);
  fail("{} has no column {}. Its columns are {}", file, quote(name),
       listed.empty() ? fmt::format("numbered 1 to {}", width) : listed);
}

}  // namespace uf::input

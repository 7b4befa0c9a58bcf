#include "tools/input/records/row_splitter.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace uf::input {
namespace {

uint8_t byte(int c) { return static_cast<uint8_t>(c); }
bool is_line_end(char c) { return c == '\n' || c == '\r'; }

uint64_t count_line_ends(std::string_view text) {
  uint64_t count = std::ranges::count(text, '\n');
  for (size_t at = text.find('\r'); at != std::string_view::npos; at = text.find('\r', at + 1)) {
    if (!text.substr(at).starts_with("\r\n")) ++count;
  }
  return count;
}

// Where the line ends, given its CR or LF, or the end of the text. Null if more must come to tell.
const char* past_line_end(const char* at, const char* end, bool is_last) {
  if (at != end && *at == '\n') return at + 1;
  if (end - at <= 1) return is_last ? end : nullptr;
  return at + (at[1] == '\n' ? 2 : 1);
}

// The first CR or LF, or the end. Two passes of memchr beat one loop over the bytes; the strides
// keep them from running far ahead in a file that has only one of the two.
const char* find_line_end(std::string_view text) {
  constexpr size_t kStrideBytes = 512;
  for (size_t at = 0; at < text.size(); at += kStrideBytes) {
    const std::string_view stride = text.substr(at, kStrideBytes);
    const size_t feed = stride.find('\n');
    const size_t first = std::min(feed, stride.substr(0, feed).find('\r'));
    if (first != std::string_view::npos) return stride.data() + first;
  }
  return text.data() + text.size();
}

// Goes eight bytes at a time towards the first delimiter or control character.
const char* skip_ordinary(const char* at, const char* end, char delimiter) {
  constexpr uint64_t kOnes = 0x0101010101010101;
  if constexpr (std::endian::native != std::endian::little) return at;
  for (uint64_t word = 0; end - at >= 8; at += 8) {
    std::memcpy(&word, at, 8);
    const uint64_t others = word ^ (kOnes * byte(delimiter));
    const uint64_t stops =
        (((others - kOnes) & ~others) | ((word - kOnes * ' ') & ~word)) & (kOnes << 7);
    if (stops != 0) return at + std::countr_zero(stops) / 8;
  }
  return at;
}

// Web pages and spreadsheets put these around cells, where nobody sees them.
[[gnu::noinline]] std::string_view without_wide_spaces(std::string_view cell) {
  static constexpr auto kSpaces =
      std::to_array<std::string_view>({" ", "\u00A0", "\u2002", "\u2003", "\u2007", "\u2009",
                                       "\u200B", "\u202F", "\u3000", "\uFEFF"});
  const auto may_start_one = [](char c) {
    return c == '\xC2' || c == '\xE2' || c == '\xE3' || c == '\xEF';
  };
  const std::string_view tail = cell.substr(cell.size() - std::min<size_t>(cell.size(), 3));
  if (!may_start_one(cell[0]) && std::ranges::none_of(tail, may_start_one)) return cell;
  for (size_t before = 0; std::exchange(before, cell.size()) != cell.size();) {
    for (const std::string_view space : kSpaces) {
      if (cell.starts_with(space)) cell.remove_prefix(space.size());
      if (cell.ends_with(space)) cell.remove_suffix(space.size());
    }
  }
  return cell;
}

}  // namespace

bool is_rule(std::string_view text) {
  const std::string_view line = text.substr(0, text.find_first_not_of("-+|: \t"));
  if (line.size() < text.size() && !is_line_end(text[line.size()])) return false;
  return std::ranges::any_of(std::array{"--", ":-", "-:", "|-|"}, [&](const char* stroke) {
    return line.find(stroke) != std::string_view::npos;
  });
}

size_t line_length(std::string_view text, bool is_last) {
  const char* past = past_line_end(find_line_end(text), text.data() + text.size(), is_last);
  return past == nullptr ? 0 : past - text.data();
}

RowSplitter::RowSplitter(Dialect dialect) : dialect_(dialect) {
  const bool by_spaces = dialect.delimiter == Dialect::kSpaces;
  ends_cell_['\t'] = by_spaces;
  ends_cell_['\n'] = ends_cell_['\r'] = ends_cell_[byte(dialect.delimiter)] = true;
  is_padding_[' '] = is_padding_['\t'] = dialect.trim || by_spaces;
  if (!by_spaces) is_padding_[byte(dialect.delimiter)] = false;
}

const char* RowSplitter::skip_padding(const char* at, const char* end) const {
  while (at != end && is_padding_[byte(*at)]) ++at;
  return at;
}

inline const char* RowSplitter::take_plain(const char* at, const char* end, Row& row) const {
  const char* const start = at;
  const char* begin = at;
  if (dialect_.delimiter == Dialect::kWholeLine ||
      (dialect_.python_tail && at != end && *at == '{')) {
    at = find_line_end({at, end});
  }
  at = skip_ordinary(at, end, dialect_.delimiter);
  while (at != end && !ends_cell_[byte(*at)]) ++at;
  const char* last = at;
  while (last != begin && is_padding_[byte(last[-1])]) --last;
  if (last != begin && byte(*begin | last[-1]) >= 0x80 && dialect_.trim_wide) {
    const std::string_view cell = without_wide_spaces({begin, last});
    begin = cell.data();
    last = begin + cell.size();
  }
  row.trimmed |= last - begin != at - start;
  row.cells.emplace_back(begin, last - begin);
  return at;
}

// Starts at the opening quote and returns what follows the closing one, or null if there is none.
const char* RowSplitter::take_quoted(const char* at, const char* end, Row& row, uint64_t& lines) {
  const std::string_view rest(at + 1, end);
  size_t close = rest.find('"');
  bool doubled = false;
  for (; close != std::string_view::npos && rest.substr(close).starts_with("\"\"");
       close = rest.find('"', close + 2)) {
    doubled = true;
  }
  if (close == std::string_view::npos) return nullptr;
  std::string_view cell = rest.substr(0, close);
  lines += count_line_ends(cell);
  if (doubled) {
    std::string& copy = copies_.emplace_back();
    for (size_t mark = 0; (mark = cell.find('"')) != std::string_view::npos;) {
      copy += cell.substr(0, mark + 1);
      cell.remove_prefix(mark + 2);
    }
    cell = copy += cell;
  }
  row.cells.push_back(cell);
  return rest.data() + close + 1;
}

RowSplitter::Result RowSplitter::split(std::string_view text, bool is_last, Row& row) {
  const auto malformed = [&](const char* fault) {
    row.raw = text.substr(0, line_length(text, is_last));
    return Result{row.raw.size(), 1, fault};
  };
  const bool by_spaces = dialect_.delimiter == Dialect::kSpaces;
  const char* at = text.data();
  const char* end = at + text.size();
  uint64_t lines = 1;
  row.cells.clear();
  row.trimmed = false;
  if (text.starts_with("\xEF\xBB\xBF")) at += 3;  // Files joined by cat keep their marks.
  if (dialect_.ruled && is_rule({at, end})) at = find_line_end({at, end});
  while (true) {
    const char* begin = skip_padding(at, end);
    if (begin != end && *begin == '"' && dialect_.quotes) {
      const char* closed = take_quoted(begin, end, row, lines);
      if (closed == nullptr) return is_last ? malformed("a quote is never closed") : Result{};
      at = by_spaces ? closed : skip_padding(closed, end);
      if (at != end && !ends_cell_[byte(*at)]) {
        return malformed("a quote is not closed at the end of its cell");
      }
    } else {
      row.trimmed |= begin != at && !by_spaces;
      at = take_plain(begin, end, row);
    }
    if (by_spaces) at = skip_padding(at, end);
    if (at == end || is_line_end(*at)) break;
    if (!by_spaces) ++at;
  }
  const char* past = past_line_end(at, end, is_last);
  if (past == nullptr) return {};
  row.raw = {text.data(), past};
  if (dialect_.framed && row.cells.size() > 2 && row.cells[0].empty()) {
    row.cells.erase(row.cells.begin());
    if (row.cells.back().empty()) row.cells.pop_back();
  }
  return {row.raw.size(), lines};
}

}  // namespace uf::input

#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>

#include "tools/input/records/row.h"

namespace uf::input {

// How a table is written.
struct Dialect {
  static constexpr char kSpaces = ' ';      // Any run of spaces and tabs.
  static constexpr char kWholeLine = '\n';  // A row is one cell.

  char delimiter = ',';
  bool quotes = true;        // As in RFC 4180.
  bool trim = true;          // Spaces around a cell, outside any quotes, are dropped.
  bool trim_wide = false;    // So are no-break spaces and their kin in Unicode.
  bool ruled = false;        // Lines such as ---+--- are drawing, and count as blank.
  bool framed = false;       // A delimiter also opens and closes each row, as in | a | b |.
  bool python_tail = false;  // A cell that starts with { runs to the end of its line.

  static Dialect lines() { return {kWholeLine, false, true}; }
};

// The length of the first line with its end (LF, CRLF or CR), or 0 if more text must come to tell.
size_t line_length(std::string_view text, bool is_last);

// The first line, without its end.
inline std::string_view first_line(std::string_view text) {
  return text.substr(0, text.find_first_of("\r\n"));
}

// Whether the text starts with a line that only draws a table's border, such as +----+----+.
bool is_rule(std::string_view text);

// Cuts text into rows and cells. It does no I/O and copies only cells with doubled quotes.
class RowSplitter {
 public:
  struct Result {
    size_t bytes = 0;  // The row's length, or 0 if more text must come to tell.
    uint64_t lines = 1;
    const char* fault = nullptr;  // If set, the row is malformed, and is taken to be one line.
  };

  explicit RowSplitter(Dialect dialect);

  // Splits the first row of `text`, which is not empty. `is_last` says that no more text follows.
  // Cells point into `text`, or into copies that last until release().
  Result split(std::string_view text, bool is_last, Row& row);
  void release() { copies_.clear(); }

 private:
  const char* skip_padding(const char* at, const char* end) const;
  const char* take_plain(const char* at, const char* end, Row& row) const;
  const char* take_quoted(const char* at, const char* end, Row& row, uint64_t& lines);

  Dialect dialect_;
  std::array<bool, 256> ends_cell_{};
  std::array<bool, 256> is_padding_{};
  std::deque<std::string> copies_;
};

}  // namespace uf::input

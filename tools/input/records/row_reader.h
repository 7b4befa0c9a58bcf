#pragma once

#include <cstdint>
#include <string_view>

#include "tools/input/records/bad_row.h"
#include "tools/input/records/row_splitter.h"
#include "tools/input/text/text_source.h"

namespace uf::input {

inline constexpr size_t kMaxRowBytes = size_t{64} << 20;

// Which lines are comments. Each kind includes those before it.
enum class Comments {
  kNone,
  // What hardly any key starts with: #, % or // and a space, a rule such as #---, a Markdown fence.
  kSpaced,
  kHashed,  // Anything that starts with #.
};

bool is_comment(std::string_view text, Comments comments);
// The text from its first character that is neither white space nor in a comment.
std::string_view first_content(std::string_view text, Comments comments);

// The rows of a text in a known dialect, without blank rows and comments. With Dialect::lines()
// it reads lines, as for JSON Lines. A malformed row is thrown as BadRow.
class RowReader {
 public:
  RowReader(TextSource& source, Dialect dialect, Comments comments = Comments::kNone);

  // False at the end. The row's views last until the next call.
  bool next(Row& row);

  // For working in batches: false also when the text in memory has run out, and views last until
  // the next call of fill. That returns false once there is nothing left to take.
  bool next_buffered(Row& row);
  bool fill();

  // Passes over whole lines at the front of the source's text.
  void skip(size_t bytes);
  uint64_t line() const { return line_; }               // Of the next row.
  void return_to_line(uint64_t line) { line_ = line; }  // Goes with TextSource::return_to.
  [[noreturn]] void reject(const Row& row, std::string_view cause) const;

 private:
  bool skip_comment(std::string_view text);

  TextSource& source_;
  Dialect dialect_;
  Comments comments_;
  RowSplitter splitter_;
  uint64_t line_ = 1;
};

}  // namespace uf::input

#include "tools/input/records/row_reader.h"

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf::input {
namespace {

constexpr std::string_view kDosEndOfFile = "\x1A";

bool may_start_comment(char c) { return c <= '/' || c == '`'; }

}  // namespace

bool is_comment(std::string_view text, Comments comments) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  if (comments != Comments::kNone && (text.starts_with("// ") || text.starts_with("```")))
    return true;
  if (comments == Comments::kNone || !(text.starts_with('#') || text.starts_with('%')))
    return false;
  if (comments == Comments::kHashed && text[0] == '#') return true;
  return text.size() == 1 || std::string_view(" \r\n#%-=").find(text[1]) != std::string_view::npos;
}

std::string_view first_content(std::string_view text, Comments comments) {
  while (true) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
    if (!is_comment(text, comments)) return text;
    text.remove_prefix(line_length(text, true));
  }
}

RowReader::RowReader(TextSource& source, Dialect dialect, Comments comments)
    : source_(source), dialect_(dialect), comments_(comments), splitter_(dialect) {}

bool RowReader::next(Row& row) {
  while (!next_buffered(row)) {
    if (!fill()) return false;
  }
  return true;
}

bool RowReader::fill() {
  if (source_.ended()) return false;
  splitter_.release();
  source_.fill();
  return true;
}

bool RowReader::next_buffered(Row& row) {
  for (std::string_view text; !(text = source_.text()).empty();) {
    const bool is_remark = may_start_comment(text[0]) && is_comment(text, comments_);
    if (is_remark && skip_comment(text)) continue;
    RowSplitter::Result result;
    if (!is_remark) result = splitter_.split(text, source_.ended(), row);
    if (result.bytes == 0) {
      if (text.size() <= kMaxRowBytes) return false;
      if (line_length(text, false) == 0) {
        fail(ErrorKind::kLimit, "{}:{}: a line is longer than {} bytes", source_.name(), line_,
             kMaxRowBytes);
      }
      result = splitter_.split(text, true, row);  // An open quote has swallowed too much.
      if (result.fault == nullptr) {
        fail(ErrorKind::kLimit, "{}:{}: a row is longer than {} bytes", source_.name(), line_,
             kMaxRowBytes);
      }
    }
    row.line = line_;
    line_ += result.lines;
    source_.consume(result.bytes);
    if (result.fault != nullptr) {
      reject(row, fmt::format("{}; if quotes are ordinary characters here, pass --no-quotes",
                              result.fault));
    }
    if (!row.is_blank() && row.raw != kDosEndOfFile) return true;
  }
  return false;
}

bool RowReader::skip_comment(std::string_view text) {
  const std::string_view line = text.substr(0, line_length(text, source_.ended()));
  if (line.empty()) return false;
  if (!is_comment(line, Comments::kSpaced) &&
      line.find(dialect_.delimiter) != std::string_view::npos) {
    source_.warn("comment",
                 fmt::format("{} and lines like it are skipped as comments; if they are rows, "
                             "pass --no-comments",
                             quote(first_line(line))),
                 line_);
  }
  skip(line.size());
  return true;
}

void RowReader::skip(size_t bytes) {
  for (std::string_view text = source_.text().substr(0, bytes); !text.empty(); ++line_) {
    text.remove_prefix(line_length(text, true));
  }
  source_.consume(bytes);
}

void RowReader::reject(const Row& row, std::string_view cause) const {
  throw BadRow(source_.name(), row.line, cause, row.raw);
}

}  // namespace uf::input

#include "tools/input/records/json_cutter.h"

#include "libuf/base/check.h"
#include "tools/input/records/row_reader.h"

namespace uf::input {
namespace {

// The length of the value that starts `text`, or 0 if more text must come to tell.
size_t value_length(std::string_view text) {
  size_t depth = 0;
  bool in_string = false;
  for (size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (in_string) {
      if (c == '\\') ++at;
      in_string = c != '"';
    } else if (c == '"') {
      in_string = true;
    } else if (c == '{' || c == '[') {
      ++depth;
    } else if (depth == 0 && at > 0 && (c == ',' || c == ']' || c == '\n')) {
      return at;
    } else if ((c == '}' || c == ']') && depth > 0 && --depth == 0) {
      return at + 1;
    }
  }
  return 0;
}

// An array of objects or arrays is a list of records. An array of keys is one record.
bool opens_list(std::string_view text) {
  return text.starts_with('[') &&
         first_content(text.substr(1), Comments::kNone).substr(0, 1).find_first_of("[{]") == 0;
}

}  // namespace

bool spans_lines(std::string_view text) {
  const std::string_view line = first_line(text);
  const size_t last = line.find_last_not_of(" \t");
  return opens_list(text) ||
         (last != std::string_view::npos && line.substr(last).find_first_of("[{,") == 0);
}

bool JsonCutter::next_buffered(Row& row) {
  if (!skip_to_record()) return false;
  const size_t length = value_length(source_->text());
  if (length == 0) {
    if (source_->text().size() > kMaxRowBytes) {
      fail(ErrorKind::kLimit, "{}:{}: a JSON value is longer than {} bytes", source_->name(), line_,
           kMaxRowBytes);
    }
    if (source_->ended()) fail_here("the file ends inside a JSON value: it is cut short");
    return false;
  }
  row.raw = source_->text().substr(0, length);
  row.line = line_;
  consume(length);
  return true;
}

bool JsonCutter::skip_to_record() {
  const Comments comments = source_->options().no_comments ? Comments::kNone : Comments::kHashed;
  for (std::string_view text; !(text = source_->text()).empty();) {
    size_t skipped = 1;
    if (!in_list_ && opens_list(text)) {
      in_list_ = true;
    } else if (in_list_ && text[0] == ']') {
      in_list_ = false;
    } else if (text.substr(0, 1).find_first_of(", \t\r\n\x1A") == std::string_view::npos) {
      if (!is_comment(text, comments)) return true;
      skipped = line_length(text, source_->ended());
      if (skipped == 0) return false;
    }
    consume(skipped);
  }
  if (in_list_ && source_->ended()) {
    fail_here("the JSON array has no closing bracket: the file is cut short");
  }
  return false;
}

void JsonCutter::consume(size_t bytes) {
  for (const char c : source_->text().substr(0, bytes)) {
    if (c == '\r' || (c == '\n' && previous_ != '\r')) ++line_;
    previous_ = c;
  }
  source_->consume(bytes);
}

void JsonCutter::fail_here(std::string_view cause) const {
  fail("{}:{}: {}", source_->name(), line_, cause);
}

}  // namespace uf::input

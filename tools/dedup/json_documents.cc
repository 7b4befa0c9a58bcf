#include "libuf/base/check.h"
#include "tools/dedup/document_reader.h"
#include "tools/dedup/json_record.h"
#include "tools/input/row_reader.h"

namespace uf::dedup {
namespace {

class JsonLines : public DocumentReader {
 public:
  JsonLines(input::TextSource& source, const Fields& fields)
      : lines_(source, input::Dialect::lines()), parser_(source, fields) {}

  bool next(Document& document) override {
    if (!lines_.next(row_)) return false;
    document.record = row_.raw;
    document.line = row_.line;
    parser_.parse(document);
    return true;
  }

  bool has_ids() const override { return parser_.has_ids(); }
  Container container() const override { return {Container::Kind::kJsonLines, "JSON Lines"}; }

 private:
  input::RowReader lines_;
  input::Row row_;
  JsonRecordParser parser_;
};

// The length of the JSON value that starts `text`, by its brackets and quotes alone, or 0 if more
// text must come to tell.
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

// simdjson wants a whole value in memory, and an array may be a whole corpus. So this cuts out the
// elements, and has each parsed on its own.
class JsonObjects : public DocumentReader {
 public:
  JsonObjects(input::TextSource& source, const Fields& fields)
      : source_(source), parser_(source, fields) {}

  bool next(Document& document) override {
    if (!skip_to_value()) return false;
    size_t length = 0;
    while ((length = value_length(source_.text())) == 0) {
      if (source_.text().size() > input::kMaxRowBytes) {
        fail(ErrorKind::kLimit, "{}:{}: a JSON value is longer than {} bytes", source_.name(),
             line_, input::kMaxRowBytes);
      }
      if (!source_.fill()) fail_at("the file ends inside a JSON value: it is cut short");
    }
    document.record = source_.text().substr(0, length);
    document.line = line_;
    consume(length);
    parser_.parse(document);
    return true;
  }

  bool has_ids() const override { return parser_.has_ids(); }
  Container container() const override { return {Container::Kind::kJsonArray, "JSON objects"}; }

 private:
  bool skip_to_value() {
    while (!source_.text().empty() || source_.fill()) {
      const char c = source_.text().front();
      if (c == '[' && !in_array_) {
        in_array_ = true;
      } else if (c == ']' && in_array_) {
        in_array_ = false;
      } else if (std::string_view(", \t\r\n\x1A").find(c) == std::string_view::npos) {
        return true;
      }
      consume(1);
    }
    if (in_array_) fail_at("the JSON array has no closing bracket: the file is cut short");
    return false;
  }

  void consume(size_t bytes) {
    for (const char c : source_.text().substr(0, bytes)) {
      if (c == '\r' || (c == '\n' && previous_ != '\r')) ++line_;
      previous_ = c;
    }
    source_.consume(bytes);
  }

  [[noreturn]] void fail_at(std::string_view cause) const {
    fail("{}:{}: {}", source_.name(), line_, cause);
  }

  input::TextSource& source_;
  JsonRecordParser parser_;
  bool in_array_ = false;
  char previous_ = 0;
  uint64_t line_ = 1;
};

}  // namespace

std::unique_ptr<DocumentReader> read_json_lines(input::TextSource& source, const Fields& fields) {
  return std::make_unique<JsonLines>(source, fields);
}

std::unique_ptr<DocumentReader> read_json_objects(input::TextSource& source, const Fields& fields) {
  return std::make_unique<JsonObjects>(source, fields);
}

}  // namespace uf::dedup

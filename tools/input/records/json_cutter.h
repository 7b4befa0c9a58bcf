#pragma once

#include <cstdint>
#include <string_view>

#include "tools/input/records/row.h"
#include "tools/input/text/text_source.h"

namespace uf::input {

// Whether JSON text is more than a value a line: a list of records, or values that span lines.
bool spans_lines(std::string_view text);

// Cuts such text into its records, by brackets and quotes alone. simdjson wants a whole value in
// memory, and a list may be a whole corpus.
class JsonCutter {
 public:
  explicit JsonCutter(TextSource& source) : source_(&source) {}

  // Sets the row's raw text and line. False if the text in memory has no whole record.
  bool next_buffered(Row& row);

 private:
  bool skip_to_record();
  void consume(size_t bytes);
  [[noreturn]] void fail_here(std::string_view cause) const;

  TextSource* source_;
  bool in_list_ = false;
  char previous_ = 0;
  uint64_t line_ = 1;
};

}  // namespace uf::input

#pragma once

#include <cstdio>
#include <optional>
#include <string>
#include <string_view>

#include "libuf/program/flags.h"

namespace uf::output {

struct OutputOptions {
  std::string format = "csv";  // Or tsv, or jsonl.
  bool spreadsheet = false;
};

// Declares --spreadsheet, and the format under the given name.
void add_output_flags(Flags command, OutputOptions& options,
                      const std::string& format_flag = "--output-format");

// Appends a CSV or TSV cell, in quotes if a reader could take it for anything but these bytes.
void append_cell(std::string& line, std::string_view text);
// Appends a JSON string, or {"hex": "..."} for bytes that are not UTF-8.
void append_json(std::string& line, std::string_view text);

// Writes `key,set` rows in a form that `ufctl import` reads back exactly, whatever the keys' bytes.
// The exceptions are for people: a terminal gets control characters escaped, and --spreadsheet puts
// an apostrophe before a cell that a spreadsheet would run or alter.
class SetWriter {
 public:
  explicit SetWriter(const OutputOptions& options = {}, std::FILE* file = stdout);

  void write(std::string_view key, std::string_view set);
  // Must be called. Throws if the file could not be written, and warns of any formula.
  void finish();

  bool on_terminal() const { return on_terminal_; }

 private:
  void append(std::string_view text);
  void flush();

  std::FILE* file_;
  bool as_json_;
  char delimiter_;
  bool for_spreadsheet_;
  bool on_terminal_;
  std::string buffer_;
  std::optional<std::string> first_formula_;
};

}  // namespace uf::output

#pragma once

#include <cstdio>
#include <optional>
#include <string>
#include <string_view>

#include "libuf/program/flags.h"
#include "tools/files/output_file.h"
#include "tools/parquet/text_table.h"

namespace uf::output {

struct OutputOptions {
  // csv, tsv, jsonl or parquet. Without one it follows from the file's name, or else is csv.
  std::optional<std::string> format;
  bool spreadsheet = false;
  std::optional<std::string> path;  // To write there, whole or not at all.

  std::string chosen_format() const;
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
  // `file` is used unless the options have a path. Throws if Parquet is asked for and cannot be
  // written, so make the writer before the work.
  explicit SetWriter(const OutputOptions& options = {}, std::FILE* file = stdout);

  void write(std::string_view key, std::string_view set);
  // Must be called. Throws if the file could not be written, and warns of any formula.
  void finish();

  bool on_terminal() const { return on_terminal_; }

 private:
  void append(std::string_view text);
  void flush();
  void emit(std::string_view bytes);

  std::FILE* file_;
  std::optional<files::OutputFile> named_file_;
  std::optional<parquet::TextTable> parquet_;
  bool is_all_utf8_ = true;  // Known only for Parquet.
  bool as_json_;
  char delimiter_;
  bool for_spreadsheet_;
  bool on_terminal_;
  std::string buffer_;
  std::optional<std::string> first_formula_;
};

}  // namespace uf::output

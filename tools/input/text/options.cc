#include "tools/input/text/options.h"

#include "tools/parquet/library.h"

namespace uf::input {

void add_input_flags(Flags command, InputOptions& options) {
  command.add("--encoding NAME", options.encoding,
              "Such as utf-8, utf-16le, latin-1 or windows-1252; bytes decodes nothing");
  command.add("--delimiter CHAR", options.delimiter,
              "What separates cells: a character, tab or space");
  command.toggle("--header", options.header, "The first row names the columns");
  command.toggle("--no-header", options.no_header, "The first row is data");
  command.toggle("--no-quotes", options.no_quotes, "Quotation marks are ordinary characters");
  command.toggle("--no-trim", options.no_trim, "Spaces around a cell are part of it");
  command.toggle("--no-comments", options.no_comments, "Lines that start with # or % are data");
  command.toggle("--skip-bad", options.skip_bad, "Go on after a bad row, and write it to a file");
  command.add("--rejects FILE", options.rejects, "That file (default: a new rejects.txt)");
  parquet::add_library_flag(command);
}

void add_format_flag(Flags command, std::string& format, const std::vector<std::string>& others) {
  std::vector<std::string> formats = {"auto",  "csv",  "tsv",   "spaces",
                                      "lines", "json", "jsonl", "parquet"};
  formats.insert(formats.end(), others.begin(), others.end());
  command.add("--format", format, "How the input is written").one_of(formats);
}

}  // namespace uf::input

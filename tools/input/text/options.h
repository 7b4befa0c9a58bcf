#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "libuf/program/flags.h"

namespace uf::input {

// Receives what a reader detected or had to guess: one printable line, naming the file.
using Notes = std::function<void(const std::string&)>;

// How to read text and tables. Whatever is left out is detected.
struct InputOptions {
  std::optional<std::string> encoding;   // Any name that iconv knows, or "bytes".
  std::optional<std::string> delimiter;  // One character, "tab" or "space".
  bool header = false;
  bool no_header = false;
  bool no_quotes = false;
  bool no_trim = false;
  bool no_comments = false;

  bool skip_bad = false;  // These two are for Rejects.
  std::optional<std::string> rejects;

  bool keep_original = false;  // For TextSource::original_bytes.
  // Those from a folder that was named down to this file, such as "lang=en/year=2020".
  std::string folders;
  Notes notes;  // If empty, notes are dropped. output::note prints them.
};

// Declares a flag for each option: --encoding, --delimiter, --header, --skip-bad and so on.
void add_input_flags(Flags command, InputOptions& options);
// Declares --format, which takes the formats of records and those that only this command reads.
void add_format_flag(Flags command, std::string& format, const std::vector<std::string>& others);

}  // namespace uf::input

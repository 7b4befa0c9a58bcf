#pragma once

#include <uf/reply.h>

#include <cstdint>
#include <span>
#include <string>

#include "tools/input/pairs/pair_reader.h"
#include "tools/input/text/input_files.h"

namespace uf::import {

struct ImportOptions {
  input::InputOptions input;
  input::PairOptions pairs;
  uint64_t window_keys = 20'000'000;  // 0 sends row by row.
  bool store_is_temporary = false;    // Then a failed import need not save what it has read.
  std::optional<std::string> edge_label;
};

struct ImportReport {
  uint64_t rows = 0;          // The well-formed ones.
  uint64_t out_of_range = 0;  // Of those, by their score.
  uint64_t refused = 0;       // Of those, by the store.
  uint64_t cut_rows = 0;      // Of those, joined but for some keys that the store left out.
  uint64_t left_out = 0;      // Those keys.
  uint64_t skipped = 0;       // Bad rows, with --skip-bad.
  std::string rejects;        // The file that holds skipped, refused and cut rows, if there is one.
};

// Where the rows of PairFiles go.
class RowSink {
 public:
  virtual ~RowSink() = default;

  virtual void add(const input::KeyGroups& rows) = 0;
  virtual void before_reading(input::ByteSource& /*bytes*/) {}  // The read may block.
  virtual void after_file() {}
};

// Reads files and folders of pairs under a progress bar, and keeps count of their rows.
class PairFiles {
 public:
  PairFiles(std::span<const std::string> paths, const ImportOptions& options);

  // Throws BadRow unless such rows are to be skipped, and Error if a file cannot be read.
  void read(RowSink& sink);
  // After that: throws if no record had a field that was named.
  void check_fields() { census_.check(); }

  // Notes that the store refused a row of the file that is being read.
  void refuse(uint64_t line, const std::string& raw, const Error& error);
  void leave_out(uint64_t line, const std::string& raw, const std::vector<Reply>& keys);

  uint64_t rows() const { return report_.rows; }
  ImportReport report() const;

 private:
  void list(const input::BadRow& row, std::string_view verb);

  std::vector<input::InputFile> files_;
  ImportOptions options_;
  input::FieldCensus census_;
  input::Rejects rejects_;
  std::string file_;
  ImportReport report_;
};

// What the user can do about an error from PairFiles, as the end of a sentence.
std::string_view advice_on(const Error& error);

}  // namespace uf::import

#pragma once

#include <exception>
#include <memory>

#include "tools/input/pair_format.h"

namespace uf::input {

// Declares --format, --columns, --min-score and --score-column.
void add_pair_flags(Flags command, PairOptions& options);

// Reads a file of pairs in any of the formats, in batches whose keys point into the source's text.
class PairReader {
 public:
  PairReader(TextSource& source, const PairOptions& options);

  // Replaces `batch` with the next rows, valid until the next call. False at the end. It reads from
  // the source at most once, so a batch may be empty. An error is thrown only once the rows before
  // it have been handed out, and after a BadRow reading can go on.
  bool read(KeyGroups& batch);
  // Whether the next read needs the source, and so may block.
  bool needs_input() const { return drained_ && !held_error_; }

 private:
  void note_suspect_keys(const KeyGroups& batch);
  void note_placeholder(std::string_view key, uint64_t line);

  TextSource& source_;
  std::unique_ptr<PairFormat> format_;  // Null for an empty file.
  bool drained_ = false;
  std::exception_ptr held_error_;
};

}  // namespace uf::input

#pragma once

#include <exception>
#include <memory>

#include "tools/input/pairs/pair_format.h"
#include "tools/input/records/bad_row.h"

namespace uf::input {

// Declares a flag for each option: --format, --columns, --types and so on.
void add_pair_flags(Flags command, PairOptions& options);

// Reads a file of pairs in any of the formats, in batches whose keys point into the source's text.
class PairReader {
 public:
  // The source and the census must outlive it. Throws if the file cannot be read as pairs.
  PairReader(TextSource& source, PairOptions options, FieldCensus& census);
  PairReader(const PairReader&) = delete;
  PairReader& operator=(const PairReader&) = delete;

  // Replaces `batch` with the next rows, valid until the next call. False at the end. It reads from
  // the source at most once, so a batch may be empty. An error is thrown only once the rows before
  // it have been handed out, and after a BadRow reading can go on.
  bool read(KeyGroups& batch);
  // Whether the next read needs the source, and so may block.
  bool needs_input() const { return drained_ && !held_error_; }

 private:
  PairOptions options_;
  std::unique_ptr<PairFormat> format_;  // Null for an empty file.
  bool drained_ = false;
  std::exception_ptr held_error_;
};

// Looks at the start of each file or folder's part, and throws what PairReader would. So a wrong
// guess about a late file stops the work before any of it is done. Pipes, which can be read only
// once, are left out.
void check_pair_files(std::span<const std::string> paths, InputOptions input,
                      const PairOptions& options);

}  // namespace uf::input

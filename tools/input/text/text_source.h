#pragma once

#include <algorithm>
#include <chrono>
#include <memory>
#include <set>
#include <string>
#include <string_view>

#include "tools/input/text/byte_source.h"
#include "tools/input/text/options.h"

namespace uf::files {
class ScratchFile;
}

namespace uf::input {

class OriginalBytes;
class Transcoder;

// A file's text as UTF-8, without its byte-order mark, through a sliding window:
//
//   while (source.fill()) source.consume(use(source.text()));
//
// The encoding comes from a byte-order mark, the options, the zero bytes of UTF-16, or else the
// first bytes outside ASCII: UTF-8 if they fit it and Windows-1252 if not. Stray bytes in UTF-8
// are passed on as they are, with a note.
//
// A Parquet file, known by its first bytes, has no text. It is read through whole_file.
class TextSource {
 public:
  // This many bytes after the end of text() can be read, as simdjson needs.
  static constexpr size_t kPaddingBytes = 64;

  TextSource(std::unique_ptr<ByteSource> bytes, InputOptions options);
  TextSource(const std::string& path, InputOptions options);
  ~TextSource();

  // What has been read and not consumed. Views of it, consumed or not, last until the next fill.
  std::string_view text() const { return {window_.data() + begin_, end_ - begin_}; }
  void consume(size_t bytes) { begin_ += bytes; }
  // Takes back what was consumed since offset() was this. There must have been no fill since.
  void return_to(uint64_t offset) { begin_ = offset - dropped_; }
  // Reads more, blocking if it must. False if the file has ended and nothing was added.
  bool fill();
  bool ended() const { return ended_; }                  // Nothing comes after text().
  uint64_t offset() const { return dropped_ + begin_; }  // Of text(), in the whole text.

  // Whole lines from the start of text(), enough to detect a format. It does not wait long for a
  // slow pipe once it has a line.
  std::string_view sample();
  std::string_view read_all(size_t max_bytes);  // Throws kLimit if the text is longer.

  // The file's own bytes for a part of text(), consumed or not, to copy a record byte for byte.
  // It needs the option keep_original, and the parts must be asked for in order.
  std::string original_bytes(std::string_view part);
  const std::string& byte_order_mark() const { return byte_order_mark_; }
  // Such as "UTF-8" or "UTF-16LE". It is "ASCII" until another character has come.
  const std::string& encoding() const { return encoding_; }
  bool is_decoded() const { return decoder_ != nullptr; }  // Else the text is the file's bytes.
  // Whether keys must be taken exactly as they are, as in an export.
  bool is_verbatim() const { return is_export_ || encoding_ == "bytes"; }

  bool is_parquet() const { return is_parquet_; }
  // For Parquet: the descriptor of a file with all the bytes, which stays the source's. Those of a
  // pipe or a compressed file are first copied into $TMPDIR.
  int whole_file();
  // How far the reading has come, to compare with stored_size. A reader of whole_file sets it.
  uint64_t stored_bytes_read() const { return std::max(bytes_->stored_bytes_read(), bytes_read_); }
  void set_stored_bytes_read(uint64_t bytes) { bytes_read_ = copy_ ? 0 : bytes; }

  ByteSource& bytes() { return *bytes_; }
  const std::string& name() const { return bytes_->name(); }
  const InputOptions& options() const { return options_; }
  // Passes on "NAME: message", or "NAME:LINE: message". A topic is noted once a file.
  void note(std::string_view topic, std::string_view message, uint64_t line = 0);
  // A note that the result may not be what the user wants.
  void warn(std::string_view topic, std::string_view message, uint64_t line = 0);
  // Whether a note would be dropped, for callers that would rather not compose it.
  bool has_noted(std::string_view topic) const {
    return !options_.notes || noted_.size() >= kMaxNotes || noted_.contains(topic);
  }

 private:
  static constexpr size_t kMaxNotes = 32;

  void start();
  void read_more(size_t bytes);
  void decode();
  void check_utf8(std::string_view fresh);
  void use_encoding(std::string_view encoding);

  std::unique_ptr<ByteSource> bytes_;
  InputOptions options_;
  std::set<std::string, std::less<>> noted_;

  // window_ holds consumed text, then text() from begin_ to end_, then up to read_end_ bytes that
  // are not decoded yet, then free room.
  std::string window_;
  size_t begin_ = 0;
  size_t end_ = 0;
  size_t read_end_ = 0;
  uint64_t dropped_ = 0;
  bool ended_ = false;

  std::string encoding_ = "ASCII";
  std::string byte_order_mark_;
  bool is_export_ = false;
  std::unique_ptr<Transcoder> decoder_;
  std::unique_ptr<OriginalBytes> original_;

  bool is_parquet_ = false;
  std::unique_ptr<files::ScratchFile> copy_;
  uint64_t bytes_read_ = 0;
};

}  // namespace uf::input

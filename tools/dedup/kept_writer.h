#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>

#include "tools/dedup/document_reader.h"
#include "tools/dedup/output_file.h"
#include "tools/input/transcoder.h"

namespace uf::dedup {

// Writes the kept documents as they came: records into one file of the inputs' form and encoding,
// and text files as copies in a folder. Tell it of every input, then start, write and finish.
class KeptWriter {
 public:
  // Throws UsageError if the output would replace an input or lie in an input folder.
  KeptWriter(std::filesystem::path path, std::span<const std::string> inputs, input::Notes notes);

  // Throws if this file's documents cannot share an output with the earlier ones.
  void add_input(const input::TextSource& source, const Container& container);

  void start();
  void write(const std::string& id, const std::string& record);
  void finish();

 private:
  bool is_a(Container::Kind kind) const { return container_ && container_->kind == kind; }
  void add_encoding(const input::TextSource& source);
  void write_text(std::string_view text);
  void copy_file(const std::string& id, const std::string& original) const;
  void note(const std::string& message) const;

  std::filesystem::path path_;
  input::Notes notes_;

  std::optional<Container> container_;  // Of the first input, like the next two.
  std::string first_input_;
  std::string byte_order_mark_;
  std::string encoding_ = "ASCII";
  bool mixed_encodings_ = false;

  std::optional<OutputFile> file_;
  std::optional<input::Transcoder> encoder_;
  bool line_is_open_ = false;
  uint64_t written_ = 0;
};

}  // namespace uf::dedup

#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>

#include "tools/dedup/document.h"
#include "tools/files/output_file.h"
#include "tools/input/records/record_reader.h"
#include "tools/input/text/transcoder.h"
#include "tools/parquet/row_subset.h"

namespace uf::dedup {

// Writes the kept documents as they came: records into one file of the inputs' form and encoding,
// and text files as copies in a folder. Tell it of every input, then start, write and finish.
class KeptWriter {
 public:
  // Throws UsageError if the output would replace an input or lie in an input folder.
  KeptWriter(std::filesystem::path path, std::span<const std::string> inputs, input::Notes notes);

  // Call it for each document as it is read, before its file is added.
  void prepare(Document& document) const;
  // Throws if this file's documents cannot share an output with the earlier ones.
  void add_input(const input::TextSource& source, const input::Form& form);

  void start();
  // The arguments are those of a Document.
  void write(const std::string& id, const std::string& record, const std::string& original);
  void finish();

 private:
  bool is_a(input::Form::Kind kind) const { return form_ && form_->kind == kind; }
  void add_encoding(const input::TextSource& source);
  void write_parquet();
  void write_text(std::string_view text, std::string_view original = {});
  void copy_file(const std::string& id, const std::string& original) const;
  void note(const std::string& message) const;

  std::filesystem::path path_;
  input::Notes notes_;

  std::optional<input::Form> form_;  // Of the first input, like the next two.
  std::string first_input_;
  std::string byte_order_mark_;
  std::string encoding_ = "ASCII";
  bool mixed_encodings_ = false;

  parquet::RowSubset parquet_;
  std::optional<files::OutputFile> file_;
  std::optional<input::Transcoder> encoder_;
  bool line_is_open_ = false;
  uint64_t written_ = 0;
};

}  // namespace uf::dedup

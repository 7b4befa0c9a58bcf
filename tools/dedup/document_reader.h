#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tools/dedup/document.h"
#include "tools/input/records/record_reader.h"

namespace uf::dedup {

// Where a record has its text and id, by name, dotted path or number.
struct Fields {
  std::vector<std::string> text = {"text"};  // Their values are joined by line breaks.
  std::optional<std::string> id;             // Without it, "id" if the file has that.
  bool no_ids = false;                       // Every document is named by its file and number.
};

// The documents of one file of records.
class DocumentReader {
 public:
  // Documents without an id are called NAME:NUMBER. The references must outlive the reader.
  DocumentReader(input::TextSource& source, const std::string& format, const Fields& fields,
                 input::FieldCensus& census, std::string name);

  // False at the end. After an input::BadRow it can go on.
  bool next(Document& document);
  const input::Form& form() const { return records_->form(); }
  bool has_ids() const { return has_ids_.value_or(false); }  // Known after the first document.

 private:
  void take_text(Document& document) const;
  void take_id(Document& document);
  [[noreturn]] void reject_for_lack_of(std::string_view field, std::string_view advice) const;

  const Fields& fields_;
  std::string name_;
  std::unique_ptr<input::RecordReader> records_;
  std::vector<size_t> text_columns_;
  std::optional<size_t> id_column_;
  std::optional<bool> has_ids_;
  input::Row row_;
  uint64_t number_ = 0;
};

}  // namespace uf::dedup

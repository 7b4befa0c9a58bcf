#pragma once

#include <memory>
#include <optional>

#include "tools/dedup/document_reader.h"

namespace uf::dedup {

// Takes the id and the text out of one file's JSON objects. A text field holds a string, a number,
// null or an array of those. An id is a string, or a number spelled as in the file.
class JsonRecordParser {
 public:
  JsonRecordParser(input::TextSource& source, const Fields& fields);
  ~JsonRecordParser();

  // Reads document.record. Throws input::BadRow.
  void parse(Document& document);
  bool has_ids() const { return has_ids_.value_or(false); }

 private:
  struct Walk;

  input::TextSource& source_;
  const Fields& fields_;
  std::unique_ptr<Walk> walk_;
  std::optional<bool> has_ids_;
};

}  // namespace uf::dedup

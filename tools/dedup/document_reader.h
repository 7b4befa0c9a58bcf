#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tools/dedup/document.h"
#include "tools/input/text_source.h"

namespace uf::dedup {

// Where a record has its text and id. In JSON, "a.b" is the field b of the object in a.
struct Fields {
  std::vector<std::string> text = {"text"};  // Their values are joined by line breaks.
  std::optional<std::string> id;             // Without it, "id" if the file's first record has it.

  std::string_view id_name() const { return id ? std::string_view(*id) : "id"; }
};

// How a file holds its documents.
struct Container {
  enum class Kind : uint8_t { kJsonLines, kJsonArray, kTable, kText };

  Kind kind = Kind::kText;
  std::string description;  // Such as "JSON Lines". Files that can be joined have the same.
  std::vector<std::string> columns;
  std::string preamble;  // A table's text up to the end of its header.
};

class DocumentReader {
 public:
  virtual ~DocumentReader() = default;

  // Sets the text, the record and the line, and the id unless has_ids() is false. False at the end.
  // After an input::BadRow it can go on.
  virtual bool next(Document& document) = 0;
  virtual bool has_ids() const = 0;  // Known once next has given a document.
  virtual Container container() const = 0;
};

// The source and the fields must outlive the reader.
std::unique_ptr<DocumentReader> read_json_lines(input::TextSource& source, const Fields& fields);
// An array of objects, or objects that follow one another with any line breaks in them.
std::unique_ptr<DocumentReader> read_json_objects(input::TextSource& source, const Fields& fields);
std::unique_ptr<DocumentReader> read_table(input::TextSource& source, const Fields& fields);

}  // namespace uf::dedup

#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "tools/input/records/record_reader.h"

namespace uf::input {

// Turns JSON values into rows. Each field of an object is a column, found by name in every record,
// and so is each position in an array. "a.b" is the field b of the object in a, or of each object
// of the list in a. The whole value is validated, and numbers keep their spelling, so that none is
// rounded.
class JsonFields {
 public:
  struct Field {
    std::string path;  // Empty for a position in an array.
    Use use = Use::kNothing;
    bool is_nested = false;
    bool leads_to_others = false;  // A field within it is used.
    bool holds_objects = false;    // It was a list of objects.
    bool is_seen = false;
    size_t next = 0;  // The column that came after it last time, and probably will again.
  };

  JsonFields();
  ~JsonFields();

  // `json` must be followed by TextSource::kPaddingBytes. Sets the row's cells, which point into
  // `json` or into copies that last until release(). Throws uf::Error with the cause.
  void parse(std::string_view json, Row& row);
  void release();

  // While it samples, it fills a column for every field, whatever its use.
  void set_sampling(bool sampling) { sampling_ = sampling; }
  void use_all_positions() { uses_all_positions_ = true; }  // Of an array, as Use::kKeys.
  void use(size_t column, Use use);
  size_t column_of(std::string_view path);  // Adds one if need be.

  const std::vector<Field>& fields() const { return fields_; }
  // Called when a record is the first to have a field, before its value is taken.
  std::function<void(size_t column)> on_first_seen;

 private:
  class Walk;
  struct Parser;

  std::vector<Field> fields_;
  std::map<std::string, size_t, std::less<>> columns_by_path_;
  size_t first_column_ = 0;  // What Field::next is for the start of a record.
  bool sampling_ = false;
  bool uses_all_positions_ = false;
  std::unique_ptr<Parser> parser_;
};

}  // namespace uf::input

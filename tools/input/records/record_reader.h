#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tools/input/records/field_census.h"
#include "tools/input/records/row.h"
#include "tools/input/text/text_source.h"

namespace uf::parquet {
class File;
}

namespace uf::input {

// What a column is read for. It decides what a list or an object in it means.
enum class Use : uint8_t {
  kNothing,
  kOneValue,  // A list is an error.
  kKeys,      // A list gives each of its elements.
  kText,      // A list or an object gives all the text within it.
};

// How a file holds its records.
struct Form {
  enum class Kind : uint8_t { kTable, kLines, kJsonLines, kJsonList, kParquet, kWholeFile };

  Kind kind = Kind::kWholeFile;
  std::string description;          // Such as "JSON Lines". Files that can be joined have the same.
  std::vector<std::string> header;  // A table's, or Parquet's outermost columns.
  std::string preamble;             // A table's text up to the end of its header.
  std::string original_preamble;    // The same as the file has it, with the option keep_original.
  std::shared_ptr<const parquet::File> parquet;

  bool is_json() const { return kind == Kind::kJsonLines || kind == Kind::kJsonList; }
};

// The first records of a file, column by column.
struct Sample {
  static constexpr size_t kMaxRecords = 2000;
  static constexpr size_t kMaxColumns = 256;  // With cells.

  struct Column {
    std::string name;                // Empty if it has only a number.
    bool is_nested = false;          // It lies within another field.
    bool holds_objects = false;      // In JSON: it is a list of objects.
    std::vector<std::string> cells;  // One for each record.
  };

  std::vector<Column> columns;
  std::vector<size_t> widths;  // How many cells each record has.
  size_t usual_width = 0;      // A table's header's, or else that of most rows.
  size_t first_column = 0;     // A sheet may start with empty ones.
  bool has_names = false;
  std::vector<std::string> commented_names;  // From a comment that may be a table's header.
  bool is_whole = false;                     // The file has no more records.

  void add(const Row& row);
  size_t records() const { return widths.size(); }
  std::vector<std::string> names() const;  // None, unless it has names.
  std::string label(size_t column) const;  // For messages: the name in quotes, or "column 3".
};

// The records of a file in any form. Every command that reads files does so through this.
//
//   TextSource source(path, options);
//   const auto records = open_records(source, {}, census);
//   const size_t email = records->column("traits.email", Use::kKeys);
//   for (Row row; records->next(row);) row.for_each_value(email, use);
//
// A malformed record is thrown as BadRow, and reading can go on after it.
class RecordReader {
 public:
  explicit RecordReader(TextSource& source) : source_(source) {}
  virtual ~RecordReader() = default;

  const Form& form() const { return form_; }
  TextSource& source() const { return source_; }

  // Before reading: a look ahead, which consumes nothing.
  virtual Sample sample() = 0;
  // Before reading: asks for a column by its name, its dotted path or its number from 1. A table
  // throws if it has none such. In JSON it may yet come, and FieldCensus tells if it never did.
  virtual size_t column(std::string_view name, Use use) = 0;
  // The same for a name that the user did not give, and that the file need not have.
  virtual std::optional<size_t> optional_column(std::string_view name, Use use) = 0;
  // The same for a column of the sample.
  virtual void use_column(size_t column, Use use) = 0;
  // Of the columns met so far, for messages.
  virtual std::vector<std::string> names() const = 0;
  // In JSON, called for a field that the sample lacked, in time to use it in that record.
  std::function<void(size_t column, std::string_view name)> on_new_column;

  // False at the end. The row's views last until the next call.
  bool next(Row& row);
  // For working in batches: false also when the text in memory has run out, and views last until
  // the next call of fill. That returns false once there is nothing left to take.
  virtual bool next_buffered(Row& row) = 0;
  virtual bool fill() = 0;

  [[noreturn]] void reject(const Row& row, std::string_view cause) const;

 protected:
  // Reads the records that start before `end_offset` into a sample, and returns the source to
  // where it was.
  Sample read_sample(uint64_t end_offset);

  TextSource& source_;
  Form form_;
};

// What the caller knows about a file's records, beyond the source's options.
struct RecordHints {
  std::string format = "auto";  // Or csv, tsv, spaces, lines, json, jsonl or parquet.
  bool expect_header = false;   // A table has one unless --no-header says otherwise.
  bool never_header = false;    // It has none unless --header says otherwise.
  bool ragged = false;          // Rows are meant to differ in length.
  bool prose = false;           // Cells hold running text, which may look like a table or comment.
};

// Whether the source holds JSON: by the format and the delimiter if they are given, or else by its
// first lines and its name.
bool holds_json(TextSource& source, std::string_view format);

// Throws if --format says that Parquet is something else, or the reverse.
void check_parquet_format(const TextSource& source, std::string_view format);

// The source and the census must outlive the reader.
std::unique_ptr<RecordReader> open_records(TextSource& source, const RecordHints& hints,
                                           FieldCensus& census);

// Whether a file's name ends so, in either case and before any .gz or .zst.
bool has_extension(std::string_view name, std::initializer_list<std::string_view> extensions);

}  // namespace uf::input

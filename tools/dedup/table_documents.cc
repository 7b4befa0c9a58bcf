#include <algorithm>

#include "libuf/base/check.h"
#include "tools/dedup/document_reader.h"
#include "tools/input/table_reader.h"

namespace uf::dedup {
namespace {

class TableDocuments : public DocumentReader {
 public:
  TableDocuments(input::TextSource& source, const Fields& fields)
      : table_(source, {.expect_header = true}) {
    try {
      for (const std::string& name : fields.text) text_columns_.push_back(table_.column(name));
    } catch (const Error& error) {
      fail("{}. Name the text's columns with --text-field", error.message());
    }
    if (fields.id || input::find_column(table_.header(), fields.id_name())) {
      id_column_ = table_.column(fields.id_name());
    }
  }

  bool next(Document& document) override {
    if (!table_.next(row_)) return false;
    if (row_.cells.size() <= std::ranges::min(text_columns_)) {
      table_.rows().reject(row_, "the row ends before the text's column");
    }
    for (const size_t column : text_columns_) {
      if (!document.text.empty()) document.text += '\n';
      document.text += row_.cell(column);
    }
    if (id_column_) document.id = row_.cell(*id_column_);
    document.record = row_.raw;
    document.line = row_.line;
    return true;
  }

  bool has_ids() const override { return id_column_.has_value(); }

  Container container() const override {
    return {Container::Kind::kTable, "a table " + input::describe(table_.layout()), table_.header(),
            table_.preamble()};
  }

 private:
  input::TableReader table_;
  input::Row row_;
  std::vector<size_t> text_columns_;
  std::optional<size_t> id_column_;
};

}  // namespace

std::unique_ptr<DocumentReader> read_table(input::TextSource& source, const Fields& fields) {
  return std::make_unique<TableDocuments>(source, fields);
}

}  // namespace uf::dedup

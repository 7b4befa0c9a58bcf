#include "tools/dedup/document_reader.h"

#include <algorithm>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/records/column_names.h"

namespace uf::dedup {

using input::Use;

DocumentReader::DocumentReader(input::TextSource& source, const std::string& format,
                               const Fields& fields, input::FieldCensus& census, std::string name)
    : fields_(fields),
      name_(std::move(name)),
      records_(input::open_records(source, {.format = format, .expect_header = true, .prose = true},
                                   census)) {
  try {
    if (form().kind == input::Form::Kind::kLines) {
      text_columns_ = {0};
    } else {
      for (const std::string& text : fields.text) {
        text_columns_.push_back(records_->column(text, Use::kText));
      }
    }
  } catch (const Error& error) {
    fail("{}. Name the text's columns with --text-field{}", error.message(),
         source.is_parquet() ? "" : ", or pass --format lines if each line is a document");
  }
  if (fields.id) {
    id_column_ = records_->column(*fields.id, Use::kOneValue);
    has_ids_ = true;
  } else if (!fields.no_ids) {
    id_column_ = records_->optional_column("id", Use::kOneValue);
  }
}

bool DocumentReader::next(Document& document) {
  ++number_;
  if (!records_->next(row_)) return false;
  take_text(document);
  take_id(document);
  input::TextSource& source = records_->source();
  document.record = row_.raw;
  if (source.options().keep_original && source.is_decoded()) {
    document.original = source.original_bytes(row_.raw);
  }
  document.file = source.name();
  document.line = row_.line;
  document.is_parquet = source.is_parquet();
  return true;
}

void DocumentReader::take_text(Document& document) const {
  if (std::ranges::none_of(text_columns_, [&](size_t column) { return row_.has(column); })) {
    if (!form().is_json()) records_->reject(row_, "the row ends before the text's column");
    reject_for_lack_of(fields_.text.front(), "name one with --text-field");
  }
  document.text.clear();
  for (size_t i = 0; i < text_columns_.size(); ++i) {
    if (!row_.has(text_columns_[i]) && form().is_json()) {
      records_->source().note(
          "field " + fields_.text[i],
          fmt::format("no field {}; it counts as empty", quote(fields_.text[i])), row_.line);
      continue;
    }
    row_.for_each_value(text_columns_[i], [&](std::string_view text) {
      if (!document.text.empty()) document.text += '\n';
      document.text += text;
    });
  }
}

// A file that starts with ids must keep them up. In one that does not, any record may have one.
void DocumentReader::take_id(Document& document) {
  const bool has_id = id_column_ && (row_.has(*id_column_) || !form().is_json());
  if (!has_ids_) has_ids_ = has_id;
  if (has_id) {
    document.id = row_.cell(*id_column_);
    if (has_ids()) return;
    records_->source().warn("ids",
                            "only some records have an \"id\"; to name all by file and "
                            "number, pass --no-ids",
                            row_.line);
  } else if (has_ids()) {
    reject_for_lack_of(fields_.id.value_or("id"), "name one with --id-field, or pass --no-ids");
  } else {
    document.id = fmt::format("{}:{}", name_, number_);
  }
}

void DocumentReader::reject_for_lack_of(std::string_view field, std::string_view advice) const {
  records_->reject(row_, fmt::format("there is no field {}. The records have {}; {}", quote(field),
                                     input::listed(records_->names()), advice));
}

}  // namespace uf::dedup

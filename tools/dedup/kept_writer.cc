#include "tools/dedup/kept_writer.h"

#include <algorithm>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/records/column_names.h"

namespace uf::dedup {
namespace {

namespace fs = std::filesystem;
using Kind = input::Form::Kind;

// Records are copied, not converted, so a name that promises otherwise would mislead.
void check_name(const fs::path& path, const input::TextSource& source) {
  const bool is_misnamed =
      source.is_parquet()
          ? input::has_extension(path.string(), {".json", ".jsonl", ".ndjson", ".csv", ".tsv"})
          : input::has_extension(path.string(), {".parquet"});
  if (!is_misnamed) return;
  fail("--output keeps the form of the inputs, and {} is {}Parquet. Choose another name than {}",
       source.name(), source.is_parquet() ? "" : "not ", printable(path.string()));
}

}  // namespace

KeptWriter::KeptWriter(fs::path path, std::span<const std::string> inputs, input::Notes notes)
    : path_(std::move(path)), notes_(std::move(notes)) {
  if (path_ == "-" || path_.empty()) {
    throw UsageError("--output needs a file's name: standard output is taken by the clusters");
  }
  if (const auto input = files::input_at_risk(path_, inputs)) {
    throw UsageError("--output would write into the input " + printable(*input));
  }
}

void KeptWriter::prepare(Document& document) const {
  if (document.is_parquet) document.original = std::to_string(parquet_.rows() + document.line - 1);
}

void KeptWriter::add_input(const input::TextSource& source, const input::Form& form) {
  if (!form_) {
    check_name(path_, source);
    form_ = form;
    first_input_ = source.name();
    byte_order_mark_ = source.byte_order_mark();
    encoding_ = source.encoding();
  } else if (form.description != form_->description) {
    fail("--output cannot hold both {} ({}) and {} ({}). Run each form on its own with --data",
         first_input_, form_->description, source.name(), form.description);
  }
  if (form.header != form_->header || (form.parquet && !parquet_.add_file(form.parquet))) {
    fail(
        "--output cannot hold both {} and {}, whose columns differ{}. Run each on its own with "
        "--data",
        first_input_, source.name(), form.header == form_->header ? " in type" : "");
  }
  add_encoding(source);
}

// ASCII goes with any encoding that extends it. Any other mixture is written as UTF-8.
void KeptWriter::add_encoding(const input::TextSource& source) {
  const auto extends_ascii = [](std::string_view name) {
    return name == input::kUtf8 || name == input::kWindows1252;
  };
  if (encoding_ == "ASCII" && extends_ascii(source.encoding())) encoding_ = source.encoding();
  if (source.encoding() == "ASCII" && extends_ascii(encoding_)) return;
  mixed_encodings_ = mixed_encodings_ || source.encoding() != encoding_;
}

void KeptWriter::start() {
  if (is_a(Kind::kWholeFile)) {
    if (fs::exists(path_) && !fs::is_directory(path_)) {
      fail("the kept text files go into a folder, but {} is a file", path_.string());
    }
    fs::create_directories(path_);
    return;
  }
  if (!form_ && fs::is_directory(path_)) return;
  files::OutputFile& file = file_.emplace(path_);
  if (mixed_encodings_) {
    note("written as UTF-8, since the inputs' encodings differ");
  } else {
    file.write(byte_order_mark_);
    if (encoding_ != "ASCII" && encoding_ != input::kUtf8 && encoding_ != "bytes") {
      encoder_.emplace(encoding_, input::Transcoder::Direction::kFromUtf8);
    }
  }
  if (is_a(Kind::kJsonList)) write_text("[");
  if (form_) write_text(form_->preamble, form_->original_preamble);
}

void KeptWriter::write(const std::string& id, const std::string& record,
                       const std::string& original) {
  if (is_a(Kind::kWholeFile)) {
    copy_file(id, record);
  } else if (is_a(Kind::kParquet)) {
    parquet_.choose(parse_unsigned(original).value());
  } else {
    if (is_a(Kind::kJsonList) && written_ > 0) write_text(",");
    if (line_is_open_) write_text("\n");
    write_text(record, original);
  }
  ++written_;
}

void KeptWriter::finish() {
  if (is_a(Kind::kJsonList)) write_text("\n]\n");
  if (is_a(Kind::kParquet)) write_parquet();
  if (file_) file_->finish();
  if (!is_a(Kind::kWholeFile)) return;
  uint64_t count = 0;
  for (const auto& entry : fs::recursive_directory_iterator(path_)) {
    if (entry.is_regular_file()) ++count;
  }
  if (count > written_) {
    note(fmt::format("warning: {} of its files are not from this run", count - written_));
  }
}

void KeptWriter::write_parquet() {
  parquet_.write([&](std::string_view bytes) { file_->write(bytes); });
  if (const std::vector<std::string> retyped = parquet_.retyped_fields(); !retyped.empty()) {
    note("written with the nearest type that DuckDB has: " + input::listed(retyped));
  }
}

void KeptWriter::write_text(std::string_view text, std::string_view original) {
  if (text.empty() || !file_) return;
  line_is_open_ = !text.ends_with('\n') && !text.ends_with('\r');
  if (!encoder_) return file_->write(text);
  if (!original.empty()) return file_->write(original);
  std::string bytes;
  if (!encoder_->convert(text, bytes) || !text.empty()) {
    fail("{} cannot be written as {}", quote(text), encoding_);
  }
  encoder_->finish(bytes);
  file_->write(bytes);
}

// The copy is named by its id, bent if need be so that it stays inside the folder.
void KeptWriter::copy_file(const std::string& id, const std::string& original) const {
  fs::path copy = path_;
  for (const fs::path& part : fs::path(id).relative_path()) copy /= part == ".." ? "__" : part;
  fs::create_directories(copy.parent_path());
  std::error_code missing;
  if (fs::equivalent(original, copy, missing)) fail("--output would overwrite {}", original);
  fs::remove(copy);  // An earlier run's copy may be read-only.
  fs::copy_file(original, copy);
}

void KeptWriter::note(const std::string& message) const {
  if (notes_) notes_(printable(path_.string()) + ": " + message);
}

}  // namespace uf::dedup

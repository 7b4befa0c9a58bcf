#include "tools/import/pair_files.h"

#include <fmt/core.h>

#include "libuf/base/text.h"
#include "tools/output/progress.h"

namespace uf::import {
namespace {

constexpr uint64_t kMaxShownRefusals = 10;

}  // namespace

PairFiles::PairFiles(std::span<const std::string> paths, const ImportOptions& options)
    : files_(input::list_files(paths, options.input)),
      options_(options),
      rejects_(options.input, input::paths_of(files_)) {}

void PairFiles::read(RowSink& sink) {
  output::Progress progress("reading", input::stored_size(input::paths_of(files_)));
  uint64_t bytes_of_earlier_files = 0;
  for (const input::InputFile& file : files_) {
    input::TextSource source(file.path, file.options);
    input::PairReader reader(source, options_.pairs, census_);
    file_ = source.name();
    input::KeyGroups batch;
    while (true) {
      if (reader.needs_input() && !source.ended()) sink.before_reading(source.bytes());
      try {
        if (!reader.read(batch)) break;
      } catch (const input::BadRow& row) {
        rejects_.add(row);
      }
      report_.rows += batch.rows;
      report_.out_of_range += batch.out_of_range;
      sink.add(batch);
      progress.update(bytes_of_earlier_files + source.stored_bytes_read(), report_.rows);
    }
    bytes_of_earlier_files += source.stored_bytes_read();
    sink.after_file();
  }
}

void PairFiles::refuse(uint64_t line, const std::string& raw, const Error& error) {
  ++report_.refused;
  list(input::BadRow(file_, line, error.what(), raw), "refused");
}

void PairFiles::leave_out(uint64_t line, const std::string& raw, const std::vector<Reply>& keys) {
  ++report_.cut_rows;
  report_.left_out += keys.size();
  std::string listed;
  for (const Reply& key : keys) listed += (listed.empty() ? "" : ", ") + quote(key.text);
  list(input::BadRow(file_, line, "a rule or a guard left out " + listed, raw), "cut");
}

void PairFiles::list(const input::BadRow& row, std::string_view verb) {
  if (rejects_.enabled()) {
    rejects_.add(row, verb);
  } else if (report_.refused + report_.cut_rows <= kMaxShownRefusals && options_.input.notes) {
    options_.input.notes(fmt::format("{} {}", verb, row.message()));
  }
}

ImportReport PairFiles::report() const {
  ImportReport report = report_;
  report.skipped = rejects_.count() - (rejects_.enabled() ? report.refused + report.cut_rows : 0);
  if (rejects_.count() > 0) report.rejects = rejects_.path();
  return report;
}

std::string_view advice_on(const Error& error) {
  const bool is_bad_row = dynamic_cast<const input::BadRow*>(&error) != nullptr;
  return is_bad_row ? "; fix the row and run again, or pass --skip-bad" : "";
}

}  // namespace uf::import

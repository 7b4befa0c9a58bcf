#include "tools/input/records/json_reader.h"

#include <algorithm>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/records/column_names.h"
#include "tools/input/records/json_cutter.h"
#include "tools/input/records/json_fields.h"
#include "tools/input/records/row_reader.h"

namespace uf::input {
namespace {

class JsonReader : public RecordReader {
 public:
  JsonReader(TextSource& source, const RecordHints& hints, FieldCensus& census)
      : RecordReader(source),
        census_(census),
        lines_(source, Dialect::lines(),
               source.options().no_comments ? Comments::kNone : Comments::kHashed) {
    if (hints.format != "jsonl" && spans_lines(first_content(source.sample(), Comments::kHashed))) {
      cutter_.emplace(source);
    }
    form_ = cutter_ ? Form{Form::Kind::kJsonList, "a JSON list"}
                    : Form{Form::Kind::kJsonLines, "JSON Lines"};
    if (hints.ragged) fields_.use_all_positions();
    fields_.on_first_seen = [this](size_t column) { note_first_sight(column); };
    take_sample();
  }

  Sample sample() override { return sample_; }

  size_t column(std::string_view name, Use use) override {
    std::optional<size_t> column = find_column(sample_.names(), name);
    if (!column) column = numbered_column(name);
    if (column) {
      census_.found(std::string(name));
    } else {
      column = await_field(std::string(name));
    }
    fields_.use(*column, use);
    return *column;
  }

  std::optional<size_t> optional_column(std::string_view name, Use use) override {
    if (has_arrays()) return {};
    const size_t column = fields_.column_of(name);
    fields_.use(column, use);
    return column;
  }

  void use_column(size_t column, Use use) override { fields_.use(column, use); }

  std::vector<std::string> names() const override {
    std::vector<std::string> seen;
    for (const JsonFields::Field& field : fields_.fields()) {
      if (field.is_seen && !field.path.empty()) seen.push_back(field.path);
    }
    return seen;
  }

  bool next_buffered(Row& row) override {
    if (!(cutter_ ? cutter_->next_buffered(row) : lines_.next_buffered(row))) return false;
    try {
      fields_.parse(cutter_ ? row.raw : row.cells[0], row);
    } catch (const Error& error) {
      reject(row, error.message());
    }
    return true;
  }

  bool fill() override {
    fields_.release();
    return lines_.fill();
  }

 private:
  bool has_arrays() const { return !sample_.has_names && sample_.records() > 0; }

  // Reads on until it has a record, however long the first one is.
  void take_sample() {
    fields_.set_sampling(true);
    for (size_t bytes = source_.sample().size();; bytes = source_.text().size()) {
      const uint64_t line = lines_.line();
      const std::optional<JsonCutter> cutter = cutter_;
      sample_ = read_sample(source_.offset() + bytes);
      lines_.return_to_line(line);
      cutter_ = cutter;
      if (sample_.records() > 0 || source_.text().size() > kMaxRowBytes) break;
      if (!source_.fill() && bytes == source_.text().size()) break;
    }
    fields_.set_sampling(false);
    sample_.columns.resize(fields_.fields().size());
    for (size_t i = 0; i < sample_.columns.size(); ++i) {
      const JsonFields::Field& field = fields_.fields()[i];
      sample_.columns[i].name = field.path;
      sample_.columns[i].is_nested = field.is_nested;
      sample_.columns[i].holds_objects = field.holds_objects;
      sample_.columns[i].cells.resize(sample_.records());
      sample_.has_names = sample_.has_names || !field.path.empty();
    }
    sample_.usual_width = sample_.columns.size();
  }

  // Fields are numbered as they first appear, without those that lie within others.
  std::optional<size_t> numbered_column(std::string_view name) const {
    uint64_t number = parse_unsigned(name).value_or(0);
    for (size_t column = 0; column < sample_.columns.size() && number > 0; ++column) {
      if (!sample_.columns[column].is_nested && --number == 0) return column;
    }
    return {};
  }

  size_t await_field(const std::string& name) {
    if (has_arrays()) fail_to_find_column(source_.name(), {}, sample_.columns.size(), name);
    if (sample_.records() == 0) return fields_.column_of(name);  // No record can lack it.
    const std::string others = listed(names());
    census_.expect(name, fmt::format("no record has the field {}. Those of {} have {}", quote(name),
                                     source_.name(), others));
    if (!sample_.is_whole && !census_.has_found(name)) {
      source_.note("field " + name, fmt::format("the first records lack the field {}; they have {}",
                                                quote(name), others));
    }
    return fields_.column_of(name);
  }

  void note_first_sight(size_t column) {
    const JsonFields::Field field = fields_.fields()[column];
    if (field.use != Use::kNothing) {
      census_.found(field.path);
    } else if (on_new_column && !field.is_nested && !field.path.empty()) {
      on_new_column(column, field.path);
    }
  }

  FieldCensus& census_;
  RowReader lines_;
  std::optional<JsonCutter> cutter_;  // In place of lines_, if records span lines.
  JsonFields fields_;
  Sample sample_;
};

}  // namespace

std::unique_ptr<RecordReader> open_json(TextSource& source, const RecordHints& hints,
                                        FieldCensus& census) {
  return std::make_unique<JsonReader>(source, hints, census);
}

}  // namespace uf::input

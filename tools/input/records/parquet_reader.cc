#include "tools/input/records/parquet_reader.h"

#include <algorithm>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/records/column_names.h"
#include "tools/input/records/parquet_rows.h"
#include "tools/parquet/field.h"
#include "tools/parquet/file.h"

namespace uf::input {
namespace {

class ParquetReader : public RecordReader {
 public:
  ParquetReader(TextSource& source, const RecordHints& hints, FieldCensus& census)
      : RecordReader(source),
        census_(census),
        file_(std::make_shared<parquet::File>(source.whole_file(), source.name(),
                                              source.options().folders)),
        // A document's raw text would be one more copy of it, and only rejects need that.
        wants_raw_(!hints.prose || source.options().skip_bad) {
    for (const parquet::ColumnType& column : file_->columns()) add(parquet::Field(column));
    for (const parquet::Partition& partition : file_->partitions()) {
      names_.push_back(partition.name);
      columns_.push_back({.selection = {parquet::sql_text(partition.value)}});
    }
    form_ = {
        .kind = Form::Kind::kParquet, .description = "Parquet", .header = names_, .parquet = file_};
    for (size_t i = 0; i < columns_.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows.
      if (!columns_[i].field) continue;
      for (const parquet::Field& member : columns_[i].field->members()) add(member);
    }
    for (size_t i = 0; hints.ragged && i < file_->columns().size(); ++i) use(i, Use::kKeys);
  }

  Sample sample() override {
    std::vector<ParquetRows::Column> sampled;
    for (size_t i = 0; i < std::min(columns_.size(), Sample::kMaxColumns); ++i) {
      if (!columns_[i].holds_objects()) sampled.push_back({i, columns_[i].selection});
    }
    ParquetRows rows(*file_, std::move(sampled), false, Sample::kMaxRecords);
    Sample sample;
    for (Row row; rows.fill();) {
      while (rows.next_buffered(row)) sample.add(row);
    }
    sample.columns.resize(columns_.size());
    for (size_t i = 0; i < columns_.size(); ++i) {
      sample.columns[i].name = names_[i];
      sample.columns[i].is_nested = i >= form_.header.size();
      sample.columns[i].cells.resize(sample.records());
    }
    sample.usual_width = form_.header.size();
    sample.has_names = true;
    sample.is_whole = sample.records() == file_->rows();
    return sample;
  }

  size_t column(std::string_view name, Use how) override {
    if (!find_column(names_, name)) add_map_field(name);
    const size_t column = require_column(source_.name(), names_, form_.header.size(), name);
    if (!columns_[column].is_awaited) census_.found(std::string(name));
    use(column, how);
    return column;
  }

  std::optional<size_t> optional_column(std::string_view name, Use how) override {
    if (!find_column(names_, name)) return {};
    return column(name, how);
  }

  void use_column(size_t column, Use how) override {
    if (column < columns_.size()) use(column, how);
  }

  std::vector<std::string> names() const override { return names_; }

  bool next_buffered(Row& row) override {
    if (!rows_ || !rows_->next_buffered(row)) return false;
    if (!awaited_.empty()) look_for_awaited(row);
    return true;
  }

  bool fill() override {
    if (!rows_) rows_.emplace(*file_, used_, wants_raw_);
    const bool has_more = rows_->fill();
    const double share = has_more ? rows_->share_read() : 1;
    source_.set_stored_bytes_read(
        static_cast<uint64_t>(share * static_cast<double>(file_->bytes())));
    return has_more;
  }

 private:
  struct Column {
    std::optional<parquet::Field> field;  // A partition has none.
    parquet::Selection selection;
    bool is_awaited = false;  // It is a key of a map, which perhaps no row has.

    bool holds_objects() const { return field && field->holds_objects(); }
  };

  void add(const parquet::Field& field) {
    names_.push_back(field.path());
    columns_.push_back({field, field.select()});
  }

  void add_map_field(std::string_view path) {
    for (const Column& column : columns_) {
      const auto field = column.field ? column.field->find_in_map(path) : std::nullopt;
      if (!field) continue;
      census_.expect(field->path(),
                     fmt::format("no row has a value at {}, a key of the map {} in {}", quote(path),
                                 quote(column.field->path()), source_.name()));
      add(*field);
      columns_.back().is_awaited = true;
      awaited_.push_back(columns_.size() - 1);
      return;
    }
  }

  void look_for_awaited(const Row& row) {
    std::erase_if(awaited_, [&](size_t column) {
      if (row.cell(column).empty()) return false;
      census_.found(names_[column]);
      return true;
    });
  }

  // What would make every record bad in JSON is known here before the first.
  void use(size_t index, Use how) {
    const Column& column = columns_[index];
    if (column.holds_objects() && how != Use::kText) {
      const std::vector<parquet::Field> members = column.field->members();
      fail(
          "{}: the column {} holds objects where one value should be; reach into it with a path "
          "such as {}",
          source_.name(), quote(names_[index]),
          quote(members.empty() ? names_[index] + ".KEY" : members[0].path()));
    }
    if (column.selection.is_list && how == Use::kOneValue) {
      fail(
          "{}: the column {} holds a list where one value should be; a list of keys is read only "
          "if --columns names it",
          source_.name(), quote(names_[index]));
    }
    if (column.field && column.field->type() == parquet::duckdb::TypeId::kDouble) {
      refuse_rounding(names_[index]);
    }
    if (std::ranges::count(used_, index, &ParquetRows::Column::index) == 0) {
      used_.push_back({index, column.selection});
    }
  }

  void refuse_rounding(const std::string& path) const {
    for (const std::string& name : file_->rounded_fields()) {
      if (path != name && !path.ends_with('.' + name)) continue;
      fail(
          "{}: the column {} has decimals of over 38 digits, which would be rounded; store them as "
          "strings",
          source_.name(), quote(path));
    }
  }

  FieldCensus& census_;
  std::shared_ptr<const parquet::File> file_;
  bool wants_raw_;
  std::vector<std::string> names_;
  std::vector<Column> columns_;
  std::vector<ParquetRows::Column> used_;
  std::vector<size_t> awaited_;
  std::optional<ParquetRows> rows_;  // From the first fill on.
};

}  // namespace

std::unique_ptr<RecordReader> open_parquet(TextSource& source, const RecordHints& hints,
                                           FieldCensus& census) {
  return std::make_unique<ParquetReader>(source, hints, census);
}

}  // namespace uf::input

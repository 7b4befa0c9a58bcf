#include "tools/input/pairs/key_maker.h"

namespace uf::input {
namespace {

// Every cell of a row, or every element of a JSON array, is a key. Of two types, the first is for
// the row's first key and the second for the others.
class AdjacencyLists : public PairFormat {
 public:
  AdjacencyLists(TextSource& source, const PairOptions& options, FieldCensus& census)
      : source_(source),
        records_(open_records(source, {.never_header = true, .ragged = true}, census)),
        keys_(source, options, 2) {
    source.note("form", "adjacency lists, " + records_->form().description);
  }

  bool add_row(KeyGroups& batch) override {
    if (!records_->next_buffered(row_)) return false;
    if (records_->form().kind == Form::Kind::kTable && row_.cells[0].size() > 1 &&
        row_.cells[0].ends_with(':')) {
      source_.note("colon", "the colon after each row's first key is dropped", row_.line);
      row_.cells[0].remove_suffix(1);
    }
    keys_.start_row();
    for (size_t i = 0; i < row_.cells.size(); ++i) keys_.add(i == 0 ? 0 : 1, row_.cells[i], batch);
    for (const auto& [column, text] : row_.later_elements)
      keys_.add(column == 0 ? 0 : 1, text, batch);
    keys_.end_row(row_, true, batch);
    ++batch.rows;
    return true;
  }

  bool fill() override { return records_->fill(); }

 private:
  TextSource& source_;
  std::unique_ptr<RecordReader> records_;
  KeyMaker keys_;
  Row row_;
};

}  // namespace

std::unique_ptr<PairFormat> adjacency_lists(TextSource& source, const PairOptions& options,
                                            FieldCensus& census) {
  return std::make_unique<AdjacencyLists>(source, options, census);
}

}  // namespace uf::input

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/pairs/graph_formats.h"
#include "tools/input/pairs/key_maker.h"
#include "tools/input/records/cell_shapes.h"
#include "tools/input/records/row_reader.h"

namespace uf::input {
namespace {

constexpr uint64_t kMaxVertices = UINT32_MAX;

// The coordinate form: a banner, comments, "rows columns entries", then "row column [value]" lines.
// A square matrix is a graph on 1 to n, some of which no entry may mention. Any other is bipartite.
class MatrixMarket : public PairFormat {
 public:
  MatrixMarket(TextSource& source, const PairOptions& options)
      : source_(source), options_(options), rows_(source, {Dialect::kSpaces, false}) {
    if (options.columns || options.score_column) {
      throw UsageError("a Matrix Market file has no columns to choose");
    }
    bool found = false;
    while ((found = rows_.next(row_)) && is_remark()) {
      if (is_matrix_market(row_.raw) && !equal_ignoring_case(row_.cell(2), "coordinate")) {
        fail("{}: only Matrix Market's coordinate form lists pairs, and this is {}", source.name(),
             quote(row_.cell(2)));
      }
    }
    const auto height = parse_unsigned(row_.cell(0));
    const auto width = parse_unsigned(row_.cell(1));
    const auto entries = parse_unsigned(row_.cell(2));
    if (!found || !height || !width || !entries || row_.cells.size() != 3) {
      fail("{}:{}: expected Matrix Market's size line: rows, columns and entries", source.name(),
           row_.line);
    }
    if (*height > kMaxVertices || *width > kMaxVertices) {
      fail(ErrorKind::kLimit, "{}:{}: a matrix may have at most {} rows and columns", source.name(),
           row_.line, kMaxVertices);
    }
    height_ = *height;
    width_ = *width;
    entries_ = *entries;
    size_line_.line = row_.line;
    const bool is_square = height_ == width_;
    keys_.emplace(
        source, options, 2,
        is_square ? std::vector<std::string>() : std::vector<std::string>{"row", "column"});
    source.note("form", fmt::format("Matrix Market, {} by {}{}", height_, width_,
                                    is_square || options.types
                                        ? ""
                                        : "; it is not square, so keys are row:N and column:N"));
  }

  bool add_row(KeyGroups& batch) override {
    while (rows_.next_buffered(row_)) {
      if (is_remark()) continue;
      add_entry(batch);
      return true;
    }
    return source_.ended() && add_declared_vertex(batch);
  }

  bool fill() override { return rows_.fill(); }

 private:
  bool is_remark() const {
    return row_.cells[0].starts_with('%') || row_.cells[0].starts_with('#');
  }

  void add_key(size_t side, uint64_t number, KeyGroups& batch) {
    keys_->add(side, batch.copies.emplace_back(std::to_string(number)), batch);
  }

  uint64_t index(size_t column, uint64_t most) const {
    const uint64_t number = parse_unsigned(row_.cell(column)).value_or(0);
    if (number < 1 || number > most) {
      rows_.reject(row_,
                   fmt::format("{} is not an index from 1 to {}", quote(row_.cell(column)), most));
    }
    return number;
  }

  void add_entry(KeyGroups& batch) {
    if (++entries_read_ > entries_) {
      rows_.reject(row_, fmt::format("the size line declares only {} entries", entries_));
    }
    const uint64_t row = index(0, height_);
    const uint64_t column = index(1, width_);
    std::optional<double> score;
    if (options_.has_score_limit()) {
      score = parse_score(row_.cell(2));
      if (!score) rows_.reject(row_, "a limit on the score needs the entry to have a value");
    } else if (options_.keeps_scores) {
      score = keys_->score_if_any(row_, row_.cell(2));
    }
    ++batch.rows;
    if (score && !options_.admits(*score)) {
      ++batch.out_of_range;
      return;
    }
    add_key(0, row, batch);
    add_key(1, column, batch);
    keys_->end_row(row_, true, batch, score);
  }

  // These come last, so that the others are born beside their partners.
  bool add_declared_vertex(KeyGroups& batch) {
    if (entries_read_ < entries_) {
      fail("{} is cut short: it has {} of the {} entries that it declares", source_.name(),
           entries_read_, entries_);
    }
    if (vertices_added_ == (keys_->has_types() ? height_ + width_ : height_)) return false;
    const uint64_t vertex = ++vertices_added_;
    add_key(vertex <= height_ ? 0 : 1, vertex <= height_ ? vertex : vertex - height_, batch);
    keys_->end_row(size_line_, true, batch);
    return true;
  }

  TextSource& source_;
  const PairOptions& options_;
  std::optional<KeyMaker> keys_;
  RowReader rows_;
  Row row_;
  Row size_line_;
  uint64_t height_ = 0;
  uint64_t width_ = 0;
  uint64_t entries_ = 0;
  uint64_t entries_read_ = 0;
  uint64_t vertices_added_ = 0;
};

}  // namespace

std::unique_ptr<PairFormat> matrix_market(TextSource& source, const PairOptions& options) {
  return std::make_unique<MatrixMarket>(source, options);
}

}  // namespace uf::input

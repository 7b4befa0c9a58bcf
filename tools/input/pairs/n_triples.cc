#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/pairs/graph_formats.h"
#include "tools/input/pairs/key_maker.h"
#include "tools/input/records/row_reader.h"

namespace uf::input {
namespace {

// Joins the subject and the object of each triple. A literal is a value and no key, so its triple
// only registers the subject.
class NTriples : public PairFormat {
 public:
  NTriples(TextSource& source, const PairOptions& options)
      : source_(source),
        lines_(source, Dialect::lines(), Comments::kHashed),
        keys_(source, options, 2) {
    if (options.has_score_limit()) throw UsageError("N-Triples have no scores");
    source.note("form", "N-Triples; keys from the subject and the object");
  }

  bool add_row(KeyGroups& batch) override {
    if (!lines_.next_buffered(row_)) return false;
    const std::optional<Triple> triple = parse_triple(row_.cells[0]);
    if (!triple) lines_.reject(row_, "expected a subject, a predicate, an object and a full stop");
    row_.trimmed = false;
    keys_.start_row();
    keys_.add(0, triple->subject, batch);
    if (!triple->object.empty()) {
      keys_.add(1, triple->object, batch);
      check_predicate(triple->predicate);
    }
    keys_.end_row(row_, true, batch);
    ++batch.rows;
    return true;
  }

  bool fill() override { return lines_.fill(); }

 private:
  void check_predicate(std::string_view predicate) {
    if (first_predicate_.empty()) first_predicate_ = predicate;
    if (predicate == first_predicate_ || source_.has_noted("predicates")) return;
    source_.warn("predicates",
                 fmt::format("every predicate joins, {} as well as {}; to join by one, select its "
                             "lines with grep",
                             quote(predicate), quote(first_predicate_)),
                 row_.line);
  }

  TextSource& source_;
  RowReader lines_;
  KeyMaker keys_;
  Row row_;
  std::string first_predicate_;
};

}  // namespace

std::unique_ptr<PairFormat> n_triples(TextSource& source, const PairOptions& options) {
  return std::make_unique<NTriples>(source, options);
}

}  // namespace uf::input

// The search is Wing and Gong's, with Lowe's memory of the configurations that led nowhere.

#include "tests/support/history.h"

#include <algorithm>
#include <bitset>
#include <unordered_set>

#include "libuf/base/check.h"
#include "tests/model/model.h"

namespace uf::test {
namespace {

class Search {
 public:
  explicit Search(History history) : history_(std::move(history)) {
    UF_CHECK(history_.size() <= kMaxHistoryLength);
    std::ranges::sort(history_, {}, &Operation::start);
  }

  bool can_finish(const Model& model) {
    uint64_t first_end = UINT64_MAX;
    for (size_t i = 0; i < history_.size(); ++i) {
      if (!placed_[i] && history_[i].reply) first_end = std::min(first_end, history_[i].end);
    }
    if (first_end == UINT64_MAX) return true;
    if (!visited_.insert(placed_.to_string() + model.text()).second) return false;
    // Known outcomes first, since an unknown one fits anywhere.
    for (const bool known : {true, false}) {
      for (size_t i = 0; i < history_.size() && history_[i].start < first_end; ++i) {
        if (!placed_[i] && history_[i].reply.has_value() == known && can_finish_after(i, model))
          return true;
      }
    }
    return false;
  }

 private:
  bool can_finish_after(size_t next, Model model) {
    const Operation& operation = history_[next];
    const Reply expected = model.run(operation.words);
    if (operation.reply && !agrees(operation.words, expected, *operation.reply)) return false;
    model.events.clear();
    placed_[next] = true;
    const bool finished = can_finish(model);
    placed_[next] = false;
    return finished;
  }

  History history_;
  std::bitset<kMaxHistoryLength> placed_;
  std::unordered_set<std::string> visited_;
};

}  // namespace

bool is_linearizable(History history, bool keeps_edges) {
  Model empty;
  if (keeps_edges) empty.set_option("keep-edges", "true");
  return Search(std::move(history)).can_finish(empty);
}

std::string describe(const History& history) {
  std::string text;
  for (const Operation& operation : history) {
    text += fmt::format("{}..{}", operation.start, operation.end);
    for (const std::string& word : operation.words) text += " " + word;
    text += " -> " + (operation.reply ? text_of(*operation.reply) : "unknown") + "\n";
  }
  return text;
}

}  // namespace uf::test

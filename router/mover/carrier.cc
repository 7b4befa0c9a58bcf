#include "router/mover/carrier.h"

#include "libuf/base/log.h"

namespace uf {

Carrier::Carrier(Catalog& catalog, Ledger& ledger, Lanes& lanes)
    : catalog_(catalog), ledger_(ledger), lanes_(lanes) {
  // A write during the read takes the place of what is read, so even a hot key gets moved.
  catalog_.on_value_written = [this](ItemId item, std::string_view value) {
    if (std::ranges::binary_search(chunk_, item, {}, &Move::item))
      values_[catalog_.forest.birth(item)] = value;
  };
}

void Carrier::carry(std::vector<Move> chunk) {
  chunk_ = std::move(chunk);
  std::map<NodeId, std::pair<Step, size_t>> reads;
  for (const Move& move : chunk_) {
    if (const SizeClass size_class = catalog_.info(move.item).size_class) {
      reads[move.from].first.items.push_back(catalog_.place_of_value(move.item));
      reads[move.from].second += most_bytes_in(size_class);
    }
  }
  if (reads.empty()) return finish();
  std::ranges::sort(chunk_, {}, &Move::item);
  reads_under_way_ = reads.size();
  for (const auto& [node, read] : reads) {
    ledger_.read(node, read.first, read.second,
                 [this, items = read.first.items](Answer& answer) { receive(items, answer); });
  }
}

void Carrier::receive(const std::vector<WantedValue>& items, Answer& answer) {
  failed_ |= !answer.error.empty();
  for (size_t i = 0; i < answer.values.size(); ++i) {
    if (answer.values[i]) {
      values_.try_emplace(items[i].birth, std::move(*answer.values[i]));
    } else if (!std::exchange(failed_, true)) {
      log::error("cannot move the item born at {}: its node has lost the value; run ufctl verify",
                 items[i].birth);
    }
  }
  if (--reads_under_way_ == 0) finish();
}

void Carrier::finish() {
  lanes_.keep_feasible(chunk_);
  for (const Move& move : chunk_) {
    if (failed_) {
      lanes_.put_back(move);
      continue;
    }
    const bool has_value = catalog_.info(move.item).size_class != 0;
    catalog_.move(move.item, move.to, has_value ? values_.at(move.birth) : std::string_view());
    catalog_.counters.filler_moves_planned += move.filler;
  }
  chunk_.clear();
  values_.clear();
}

}  // namespace uf

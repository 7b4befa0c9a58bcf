#include "libuf/placement/layout.h"

#include <algorithm>

namespace uf::placement {

Layout::Layout(std::vector<NodeId> nodes) : nodes_(std::move(nodes)) {
  for (const NodeId node : nodes_) {
    members_[index(node)] = true;
    open_shelves(node);
  }
}

void Layout::open_shelves(NodeId node) {
  shelves_[index(node)].resize(kShelves);
  holders_.push_back(node);
}

void Layout::put(SetId set, NodeId node) {
  if (shelves_[index(node)].empty()) open_shelves(node);
  SetRecord& record = sets_[set];
  const Kind kind = sets_.count(set, node) < record.lead ? Kind::kMisplaced : Kind::kWellPlaced;
  record.home = node;
  record.shelf = shelf_number(size_class(record.size), kind);
  loads_[index(node)] += record.size;

  Shelf& shelf = shelves_[index(node)][record.shelf];
  shelf.load += record.size;
  pending_marks_.push_back({&shelf, index(set) / kBlockSets});
  if (pending_marks_.size() == kMaxPendingMarks) write_marks();
}

void Layout::write_marks() {
  for (const auto [shelf, block] : pending_marks_) {
    if (block / 64 >= shelf->marks.size()) shelf->marks.resize(block / 64 + 1);
    shelf->marks[block / 64] |= uint64_t{1} << (block % 64);
  }
  pending_marks_.clear();
}

void Layout::lift(SetId set) {
  SetRecord& record = sets_[set];
  loads_[index(record.home)] -= record.size;
  shelves_[index(record.home)][record.shelf].load -= record.size;
  record.shelf = kNoShelf;
}

uint64_t Layout::total_load() const {
  uint64_t total = 0;
  for (const NodeId node : holders_) total += load(node);
  return total;
}

NodeId Layout::lightest() const {
  return std::ranges::min(nodes_, {}, [this](NodeId node) { return load(node); });
}

uint64_t Layout::load_up_to_class(NodeId node, int last_class) const {
  uint64_t total = 0;
  for (int number = 0; number < 2 * (last_class + 1); ++number) {
    total += shelves_[index(node)][number].load;
  }
  return total;
}

bool Layout::visit(NodeId node, int size_class, Kind kind, const Visitor& visitor) {
  write_marks();
  const uint8_t number = shelf_number(size_class, kind);
  Shelf& shelf = shelves_[index(node)][number];
  uint64_t unseen = shelf.load;
  for (size_t word = 0; unseen > 0; ++word) {
    for (uint64_t marks = shelf.marks[word]; marks != 0 && unseen > 0; marks &= marks - 1) {
      const int bit = std::countr_zero(marks);
      const size_t first = (word * 64 + bit) * kBlockSets;
      const size_t count = std::min<size_t>(kBlockSets, sets_.slots() - first);
      const SetRecord* records = &sets_[static_cast<SetId>(first)];  // No block straddles a page.
      bool still_used = false;
      for (size_t i = 0; i < count; ++i) {
        const auto is_here = [&] { return records[i].shelf == number && records[i].home == node; };
        if (!is_here()) continue;
        unseen -= records[i].size;
        if (!visitor(static_cast<SetId>(first + i))) return false;
        still_used |= is_here();
      }
      if (!still_used) shelf.marks[word] &= ~(uint64_t{1} << bit);
    }
  }
  return true;
}

void Layout::visit(NodeId node, int first_class, int last_class, const Visitor& visitor) {
  const int step = first_class <= last_class ? 1 : -1;
  for (int size_class = first_class; size_class != last_class + step; size_class += step) {
    if (!visit(node, size_class, Kind::kMisplaced, visitor)) return;
    if (!visit(node, size_class, Kind::kWellPlaced, visitor)) return;
  }
}

}  // namespace uf::placement

#pragma once

#include <uf/limits.h>

#include <array>
#include <bit>
#include <functional>
#include <optional>
#include <vector>

#include "libuf/placement/set_table.h"

namespace uf::placement {

// Which sets lie on which node.
//
// Linking each node's sets into lists would cost eight more bytes a set and several cache misses a
// union. Instead each node has *shelves*, two for each power of two of size, and a shelf only marks
// the blocks of ids in which it may have sets. Marks are set eagerly and cleared by the next visit.
class Layout {
 public:
  static constexpr int kLastClass = 31;
  static int size_class(uint64_t size) { return static_cast<int>(std::bit_width(size)) - 1; }

  // A *misplaced* set lies on a node from which it has fewer items than from some other node.
  enum class Kind : uint8_t { kMisplaced, kWellPlaced };
  using Visitor = std::function<bool(SetId)>;  // Returns whether to go on.

  explicit Layout(std::vector<NodeId> nodes);

  // Change a set's size or origins only while it has no home.
  SetTable& sets() { return sets_; }
  const SetTable& sets() const { return sets_; }

  void put(SetId set, NodeId node);
  void lift(SetId set);

  std::optional<NodeId> home(SetId set) const {
    const SetRecord& record = sets_[set];
    return record.shelf == kNoShelf ? std::nullopt : std::optional(record.home);
  }
  uint64_t load(NodeId node) const { return loads_[index(node)]; }
  uint64_t total_load() const;
  const std::vector<NodeId>& nodes() const { return nodes_; }
  bool is_member(NodeId node) const { return members_[index(node)]; }
  // The nodes that have ever held a set: the members, and any that are being drained.
  const std::vector<NodeId>& holders() const { return holders_; }
  NodeId lightest() const;
  uint64_t load_up_to_class(NodeId node, int last_class) const;

  // Visits in order of id. The visitor may move the set that it is given to another node.
  // Returns false if it stopped the visit.
  bool visit(NodeId node, int size_class, Kind kind, const Visitor& visitor);
  // Visits the size classes from `first_class` to `last_class`, in that order.
  void visit(NodeId node, int first_class, int last_class, const Visitor& visitor);

 private:
  static constexpr uint32_t kBlockSets = 256;
  static constexpr size_t kShelves = size_t{2} * (kLastClass + 1);

  struct Shelf {
    uint64_t load = 0;
    std::vector<uint64_t> marks;  // A bit for each block.
  };

  // Marks are written in batches, so that their cache misses overlap.
  struct PendingMark {
    Shelf* shelf;
    uint32_t block;
  };
  static constexpr size_t kMaxPendingMarks = 64;

  static uint8_t shelf_number(int size_class, Kind kind) {
    return static_cast<uint8_t>(2 * size_class + static_cast<int>(kind));
  }
  void open_shelves(NodeId node);
  void write_marks();

  SetTable sets_;
  std::vector<NodeId> nodes_;
  std::vector<NodeId> holders_;
  std::array<bool, kMaxNodes> members_{};
  std::array<uint64_t, kMaxNodes> loads_{};
  std::array<std::vector<Shelf>, kMaxNodes> shelves_;
  std::vector<PendingMark> pending_marks_;
};

}  // namespace uf::placement

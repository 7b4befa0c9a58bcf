#pragma once

#include "libuf/wire/tag_links.h"
#include "router/nodes/full_scan.h"
#include "router/store/store.h"

namespace uf {

// Fills an empty catalog from the nodes: first the links, then the items.
//
// Normally a node is scanned only once it has caught up with the journal, so all nodes show the
// same moment and nothing needs redoing. In a rebuild there is no journal and each node shows a
// moment of its own. Then the newest copy of a key wins, and the open entry gets the repairs.
class Loader {
 public:
  using Positions = std::map<NodeId, Position>;

  // `rebuilt_from` says where each node stands, and is empty unless this is a rebuild.
  Loader(Store& store, Positions rebuilt_from);

  Progress poll();  // Throws if the nodes contradict each other.

 private:
  struct OldCopy {
    ItemId item;
    Position as_of;
    Tag tag;
  };

  void read_links(std::string_view effects);
  void read_items(NodeId node, std::string_view effects);
  void enter(ItemId item, ItemId tag_id, Tag tag, const ItemRecord& record, NodeId node);
  bool displaces(const ItemRecord& record, Position as_of, ItemId rival);
  void note_old_copy(Birth birth, OldCopy copy);
  void enter_in_set(ItemId item, Tag tag, ItemRecord record, NodeId node);
  void finish_interrupted_moves();
  void restore_oldest_tags();
  void check_counts() const;

  Store& store_;
  Catalog& catalog_;
  Positions rebuilt_from_;
  FullScan link_scan_;
  std::optional<FullScan> item_scan_;
  TagLinks links_;
  std::string departures_;
  std::map<Birth, OldCopy> oldest_copies_;  // Of the items that a rebuild finds more than once.
  std::map<NodeId, uint64_t> items_scanned_;

  KeyDictionary tag_ids_;  // Of the tags' bytes. It is far smaller and faster than a general map.
  std::vector<SetId> sets_by_tag_id_;
};

}  // namespace uf

#pragma once

#include "libuf/wire/tag_links.h"
#include "router/nodes/merged_scan.h"
#include "router/recovery/totals_read.h"

namespace uf {

// Fills an empty catalog and placement with what has to be resident: the dirty items, and the heads
// of the sets that have an anchor, dirty members, or members with an old tag. The rest it only
// counts.
//
// A node is read only once it has caught up with the journal, so all nodes show the same moment and
// nothing needs redoing.
class Loader {
 public:
  struct TooManyDirty {};  // Thrown by poll. The store is of no more use.

  explicit Loader(Store& store) : store_(store), totals_(store) {}

  Progress poll();  // Throws uf::Error if the nodes contradict each other.

 private:
  void count_absent();
  void read_links(NodeId node, std::string_view effects);
  void read_items(const std::vector<MergedScan::Found>& found);
  Progress read_heads();
  void want_head(Tag tag);
  SetId set_for(ItemId tag_id, Tag tag);
  void check_counts() const;
  void restore_placement();
  void restore_set(SetId set);

  Store& store_;
  Catalog& catalog_ = store_.catalog;
  TotalsRead totals_;
  std::optional<FullScan> link_scan_;
  std::optional<MergedScan> item_scan_;
  std::optional<PatientLookups> heads_;

  TagLinks links_;
  bool links_overlap_ = false;
  std::map<Tag, NodeId> old_tags_;  // If they do: those that members have, each with such a node.
  std::vector<std::pair<NodeId, Tag>> anchors_;
  std::map<NodeId, uint64_t> dirty_counts_;
  KeyDictionary tag_ids_;  // Of the tags' bytes. It is far smaller and faster than a general map.
  std::vector<SetId> sets_by_tag_id_;
  std::vector<Tag> wanted_heads_;
  size_t first_wanted_count_ = 0;  // Those are sorted, and the sets that they lead to follow.
  size_t heads_read_ = 0;
  std::map<NodeId, SetTotals> absent_;
  std::map<SetId, OriginTotals> clean_origins_;

  std::vector<ItemId> members_;  // This and the next spare restore_set its allocations.
  std::vector<placement::OriginCount> origins_;
};

}  // namespace uf

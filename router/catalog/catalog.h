#pragma once

#include <functional>
#include <memory>
#include <unordered_set>

#include "libuf/sets/forest.h"
#include "libuf/sets/key_dictionary.h"
#include "libuf/wire/node_messages.h"
#include "router/catalog/item_marks.h"
#include "router/catalog/node_loads.h"
#include "router/state/config.h"
#include "router/state/entry_draft.h"

namespace uf {

struct ItemInfo {
  NodeId origin{};
  NodeId location{};  // Where it is. Its set's home is where it should be.
  SizeClass size_class : 5 = 0;
  bool outdated : 1 = false;  // Its record on the node has an old tag, origin or shelf.
  bool newborn : 1 = false;   // Only while a union runs.
};

// All that the router knows about the items, as of the end of the journal. The editor changes it
// for clients, and the mover to bring the nodes in line.
struct Catalog {
  Catalog(const Config& config, const Counters& stored, uint32_t largest_eager_merge,
          uint64_t seed);

  KeyDictionary keys;
  Forest forest;
  PagedArray<ItemInfo> infos;
  Placement placement;
  NodeLoads loads;
  std::bitset<kMaxNodes> nodes_down;  // New keys avoid these.
  Counters counters;
  EntryDraft draft;

  // The mover's work: items whose records may be outdated or on the wrong node, sets all of whose
  // items may be, and the forest's waiting parts.
  ItemMarks marks;
  std::vector<SetId> rehomed;

  std::function<void(ItemId, std::string_view)> on_value_written;
  std::weak_ptr<std::unordered_set<Birth>> rewritten;  // Collects births while it lives.

  ItemInfo& info(ItemId item) { return infos[index(item)]; }
  const ItemInfo& info(ItemId item) const { return infos[index(item)]; }
  std::string_view name(SetId set) const { return keys.key(forest.oldest(set)); }
  std::string_view name_of_set_with(ItemId item) const { return name(forest.find(item)); }
  ItemRecord record(ItemId item) const;
  WantedValue place_of_value(ItemId item) const;
  // A page of Forest::members, at a cost that does not grow with the merges that wait.
  void page_of_members(SetId set, Birth from, size_t limit, std::vector<ItemId>& result);
  // Brings what a find or a union of these keys will read into the processor's cache.
  static constexpr size_t kMaxPrefetchKeys = 64;
  void prefetch(std::span<const std::string_view> wanted, bool for_writing) const;

  // Adds an effect on an item to the draft, for the node that holds it.
  void emit(Effect::Kind kind, ItemId item, std::string_view value = {});
  void move(ItemId item, NodeId to, std::string_view value);
  void outdate(ItemId item);
  void refresh(ItemId item);  // Brings an outdated record, and its value's shelf, up to date.
  // After a new tag that was not the mover's doing. It will bring the value to its shelf.
  void reshelve_later(ItemId item);

  // Takes note of what the last call of `placement` decided.
  void follow_placement();
  void update_counters();  // Copies into them what the placement has to carry over a restart.
  // A node for a new item: a light one that is up, if there is any such.
  NodeId lightest_node(bool needs_planned_room) const;
};

}  // namespace uf

#pragma once

#include <functional>
#include <memory>
#include <unordered_set>

#include "libuf/sets/forest.h"
#include "libuf/sets/key_dictionary.h"
#include "libuf/wire/node_messages.h"
#include "router/catalog/item_marks.h"
#include "router/catalog/node_loads.h"
#include "router/catalog/open_entry.h"

namespace uf {

using Keys = std::span<const std::string_view>;
using Items = std::span<const ItemId>;

struct ItemInfo {
  NodeId origin{};
  NodeId location{};  // Where it is. Its set's home is where it should be.
  SizeClass size_class : 5 = 0;
  bool outdated : 1 =
      false;  // Its node has an old tag or origin for it, or its value's old prefix.
  bool is_listed : 1 = false;  // Only within Catalog::intern.
};

// The items and their sets, as of the end of the journal. Every change keeps two invariants:
//
// - The nodes will learn of it: it is in the open entry, or its item is marked for the mover.
// - NodeLoads counts each item where it is.
//
// Where a set *should* be is not its business, but Placement's.
class Catalog {
 public:
  Catalog(OpenEntry& entry, NodeLoads& loads, uint32_t largest_eager_merge, uint64_t seed)
      : entry_(entry), loads_(loads), keys_(seed), forest_(largest_eager_merge) {}

  const KeyDictionary& keys() const { return keys_; }
  const Forest& forest() const { return forest_; }
  const ItemInfo& info(ItemId item) const { return infos_[index(item)]; }
  SetId set_of(ItemId item) const { return forest_.find(item); }
  std::string_view name(SetId set) const { return keys_.key(forest_.oldest(set)); }
  ItemRecord record(ItemId item) const;
  WantedValue place_of_value(ItemId item) const;
  // A page of Forest::members, at a cost that does not grow with the merges that wait.
  void page_of_members(SetId set, Birth from, size_t limit, std::vector<ItemId>& result);
  // Brings these items' sets and names into the processor's cache. It passes over kNoItem.
  void prefetch(Items items) const;

  // A new item takes three calls: `intern` gives its key an id, `enter` or `start_set` puts it in a
  // set, and `place` puts it on a node. `newcomers` gets the ids that are in no set yet, once each.
  void intern(Keys keys, std::span<ItemId> items, std::vector<ItemId>& newcomers);
  SetId start_set(ItemId item, NodeId origin);
  void enter(ItemId item, SetId set, NodeId origin);
  void place(ItemId item, NodeId node, std::optional<std::string_view> value);

  void merge(SetId into, SetId from, NodeId keeper_of_link);
  SetId split_off(Items items);  // They become a new set.
  void erase(ItemId item);
  void set_value(ItemId item, std::string_view value);
  void set_origin(ItemId item, NodeId origin);

  // For the mover. A *marked* item may be outdated, or not on its set's home.
  void mark(ItemId item) { marks_.mark(item); }
  size_t marked_count() const { return marks_.count(); }
  bool take_marked(size_t& cursor, size_t limit, const auto& visit) {
    return marks_.take(cursor, limit, visit);
  }
  // Forest::absorb, for up to `limit` items, which it marks. It adds their number to `done`.
  bool absorb(size_t limit, size_t& done);
  void refresh(ItemId item);  // Brings the node's record up to date, if it is outdated.
  void move(ItemId item, NodeId to, std::string_view value);
  std::function<void(ItemId, std::string_view)> on_value_written;

  // For verification: collects the births of the items that nodes are told about, as long as the
  // result lives. Null while an earlier result does.
  std::shared_ptr<const std::unordered_set<Birth>> watch_rewrites();

  // For recovery, which enters the items that nodes have already, and so logs only its repairs.
  void intern_loaded(Keys keys, std::span<ItemId> items) { keys_.intern_all(keys, items); }
  SetId make_set(Tag tag) { return forest_.make_set(tag); }
  void load(ItemId item, SetId set, const ItemRecord& stored, NodeId node);
  void unload(ItemId item);  // Its key keeps its id.
  // Tells the node the item's tag at once. The mover brings its value along later.
  void retag(ItemId item);
  // Adds an effect on an item to the open entry, for the node that holds it.
  void log(Effect::Kind kind, ItemId item, std::string_view value = {});

 private:
  void outdate(ItemId item);
  void outdate_relabelled();

  OpenEntry& entry_;
  NodeLoads& loads_;
  KeyDictionary keys_;
  Forest forest_;
  PagedArray<ItemInfo> infos_;
  ItemMarks marks_;
  std::vector<ItemId> relabelled_;  // Empty between calls.
  std::weak_ptr<std::unordered_set<Birth>> rewritten_;
};

}  // namespace uf

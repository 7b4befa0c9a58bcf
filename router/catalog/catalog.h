#pragma once

#include <functional>
#include <memory>
#include <unordered_set>

#include "libuf/sets/forest.h"
#include "libuf/sets/key_dictionary.h"
#include "libuf/wire/lookups.h"
#include "libuf/wire/node_messages.h"
#include "router/catalog/absent_members.h"
#include "router/catalog/birth_order.h"
#include "router/catalog/clean_members.h"
#include "router/catalog/index.h"
#include "router/catalog/item_marks.h"

namespace uf {

using Keys = std::span<const std::string_view>;
using Items = std::span<const ItemId>;

struct ItemInfo {
  NodeId origin{};
  NodeId location{};  // Where it is. Its set's home is where it should be.
  SizeClass size_class : 5 = 0;
  // Its node has an old tag for it, or its value's old prefix.
  bool outdated : 1 = false;
  bool is_listed : 1 = false;  // Only within Catalog::intern.
  bool is_kept : 1 = false;    // The mover needs it to stay resident.
  uint8_t last_used = 0;       // The low byte of that generation.
};

// The resident items and their sets, as of the end of the journal. Every change keeps these
// invariants:
//
// - The nodes will learn of it: it is in the open entry, or its item is marked for the mover.
// - NodeLoads counts each item where it is.
// - A clean item's directory entry says what its node's record says, so it can be evicted.
// - A resident set's oldest member is resident.
//
// Where a set *should* be is not its business, but Placement's.
class Catalog {
 public:
  Catalog(OpenEntry& entry, NodeLoads& loads, Index& index, uint32_t largest_eager_merge,
          uint64_t seed)
      : entry_(entry),
        loads_(loads),
        index_(index),
        keys_(seed),
        forest_(largest_eager_merge),
        clean_(entry, loads, forest_) {}

  uint64_t size() const { return resident_count_ + absent_.items(); }
  uint64_t set_count() const { return forest_.set_count() + absent_.sets(); }
  // The resident item of each key, or kNoItem.
  ItemId find(std::string_view key) const { return if_item(keys_.find(key)); }
  void find_all(Keys keys, std::span<ItemId> items) const;

  // It may also have *missing* keys, which are known to be no item's, and are in no set.
  const KeyDictionary& keys() const { return keys_; }
  const Forest& forest() const { return forest_; }
  const ItemInfo& info(ItemId item) const { return infos_[index(item)]; }
  SetId set_of(ItemId item) const { return forest_.find(item); }
  bool are_together(ItemId a, ItemId b) const {
    return a != kNoItem && b != kNoItem && set_of(a) == set_of(b);
  }
  std::string_view name(SetId set) const { return keys_.key(forest_.oldest(set)); }
  ItemRecord record(ItemId item) const;
  std::string_view forbidden(ItemId item) const {  // Its partners' births, encoded.
    if (forbidden_.empty()) return {};
    const auto found = forbidden_.find(item);
    return found == forbidden_.end() ? std::string_view() : found->second;
  }
  ItemId member_born_at(SetId set, Birth birth) const;  // kNoItem unless there is a resident one.
  // Whether an item was born then and is still there. Nothing if it may be absent.
  std::optional<bool> has_item_born_at(Birth birth) const {
    if (order_.is_in_gap(birth)) return {};
    return order_.visit(birth, [](ItemId) { return false; }) == birth;
  }
  bool has_absent_members(SetId set) const {
    return absent_.find(forest_.tag(set)) != nullptr || !absent_.old_tags_of(set).empty();
  }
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
  void place(ItemId item, NodeId node, const std::optional<std::string_view>& value);

  void merge(SetId into, SetId from, NodeId keeper_of_link);
  // A split takes three calls: the items leave their set one by one, for a new one.
  SetId begin_split() { return forest_.make_set(entry_.draw_serial()); }
  void split_off(ItemId item, SetId new_set);
  void end_split(SetId set, SetId new_set);
  void erase(ItemId item);
  void set_value(ItemId item, std::string_view value);
  void set_forbidden(ItemId item, std::string_view partners);
  void write_edges(Effect::Kind kind, ItemId item,
                   std::string_view list);  // kAddEdges or kSetEdges.
  std::vector<std::function<void(const Effect&)>> on_edges_written;
  void reset_origins();  // To where the items are. The caller tells the nodes of the new round.

  // For the mover. A *marked* item may be outdated, or not on its set's home.
  void mark(ItemId item) { marks_.mark(item); }
  size_t marked_count() const { return marks_.count(); }
  bool take_marked(size_t& cursor, size_t limit, const auto& visit) {
    return marks_.take(cursor, limit, visit);
  }
  // Forest::absorb, for up to `limit` items, which it marks. It adds their number to `done`.
  bool absorb(size_t limit, size_t& done);
  void refresh(ItemId item);  // Brings the node's record up to date, if it is outdated.
  void move(ItemId item, NodeId to, std::string_view value, std::string_view edges);
  std::vector<std::function<void(ItemId, std::string_view)>> on_value_written;

  // For verification: collects the births of the items that nodes are told about, as long as the
  // result lives. Null while an earlier result does.
  std::shared_ptr<const std::unordered_set<Birth>> watch_rewrites();

  // residency.cc has the rest, for the cache and for recovery.
  uint64_t resident_count() const { return resident_count_; }
  uint64_t dirty_count() const { return dirty_count_; }
  size_t bytes() const;        // Of memory, not counting room that is free to be used again.
  size_t spare_bytes() const;  // That room.
  bool is_clean(ItemId item) const { return forest_.birth(item) < entry_.counters().clean_below; }
  const AbsentMembers& absent() const { return absent_; }
  const CleanMembers& clean() const { return clean_; }
  const BirthOrder& order() const { return order_; }

  // Time passes in generations. An item is touched whenever its records change.
  uint64_t generation() const { return generation_; }
  void next_generation() { ++generation_; }
  void touch(ItemId item) { infos_[index(item)].last_used = static_cast<uint8_t>(generation_); }
  uint8_t age(ItemId item) const {
    return static_cast<uint8_t>(generation_ - info(item).last_used);
  }
  void set_kept(ItemId item, bool is_kept) { infos_[index(item)].is_kept = is_kept; }
  // A pinned set stays resident, and so do all those of its members that are, if it says so.
  void pin(SetId set, bool with_members) { pinned_[set] = with_members; }
  void unpin(SetId set) { pinned_.erase(set); }
  // While lookups are under way, an erased key stays as a missing one, lest they bring it back.
  void set_keeps_erased_keys(bool keeps) { keeps_erased_keys_ = keeps; }

  // Makes the oldest dirty items clean, on a store with these nodes.
  void write_back(size_t limit, const std::vector<NodeId>& nodes);
  bool may_evict(ItemId item);  // As far as the catalog can tell. It may be a missing key.
  void evict(ItemId item);      // With a set's oldest member, the set goes too.

  // The keys of these must be unknown.
  void note_missing(std::string_view key);
  ItemId bring_in(const ItemRecord& stored, NodeId node);  // Its tag must be among the absent.
  // Adds one node's clean members of one tag to a set, as absent ones but for the oldest.
  ItemId bring_in(SetId set, const SetHead& head, NodeId node);
  // These, which are all that were born from the gap's start up to `until`, are resident again.
  void narrow_gap(Items by_birth, Birth until);

  // Recovery starts with all clean items absent, enters the dirty ones oldest first, and brings in
  // the sets that they concern. Last, it drops the anchors that it found, and asks for new ones.
  void expect_absent(const SetTotals& on_one_node);
  void intern_loaded(Keys keys, std::span<ItemId> items) { keys_.intern_all(keys, items); }
  SetId make_set(Tag tag);
  void load(ItemId item, SetId set, const ItemRecord& stored, NodeId node);
  void review_anchor(SetId set) { clean_.review_anchor(set); }

 private:
  ItemId if_item(ItemId id) const {
    return keys_.size() == resident_count_ || forest_.contains(id) ? id : kNoItem;
  }
  // Adds an effect on an item to the open entry, for the node that holds it.
  void log(Effect::Kind kind, ItemId item, std::string_view value = {},
           std::string_view edges = {});
  void keep_forbidden(ItemId item, std::string_view partners);
  void log_update(ItemId item);
  void outdate(ItemId item);
  void outdate_relabelled();

  OpenEntry& entry_;
  NodeLoads& loads_;
  Index& index_;
  KeyDictionary keys_;
  Forest forest_;
  CleanMembers clean_;
  AbsentMembers absent_;
  BirthOrder order_;
  PagedArray<ItemInfo> infos_;
  ItemMarks marks_;
  std::unordered_map<ItemId, std::string> forbidden_;
  size_t forbidden_bytes_ = 0;
  std::unordered_map<SetId, bool> pinned_;
  uint64_t resident_count_ = 0;
  uint64_t dirty_count_ = 0;
  uint64_t generation_ = 0;
  bool keeps_erased_keys_ = false;
  std::vector<ItemId> relabelled_;  // Empty between calls.
  std::weak_ptr<std::unordered_set<Birth>> rewritten_;
};

}  // namespace uf

#pragma once

#include "router/catalog/catalog.h"
#include "router/state/config.h"

namespace uf {

// The writes that clients can ask for. Each either throws and changes nothing, or makes the same
// change to the catalog and to the placement, and adds its events to the open entry.
//
// `found` has the keys' items, as they were looked up before the command ran. The command itself
// may since have created one that was missing, or erased one that was there.
class Editor {
 public:
  Editor(const Settings& settings, Catalog& catalog, Placement& placement, const NodeLoads& loads,
         OpenEntry& entry)
      : settings_(settings),
        catalog_(catalog),
        placement_(placement),
        loads_(loads),
        entry_(entry) {}

  std::string_view unite(Keys keys, Items found);  // Returns the set's name, as split does.
  bool add(std::string_view key, ItemId found, std::optional<NodeId> node);
  std::string_view split(Keys keys, Items found);
  bool erase(std::string_view key, ItemId found);
  void set_values(Keys keys_and_values, Items found);  // Alternating.

  // Brings what a union of these items will change into the processor's cache.
  void prefetch(Items items) const;

 private:
  SetId merge(SetId first, SetId second);
  SetId add_newcomers(SetId set, std::optional<NodeId> first_node);
  SetId start_set(ItemId item, NodeId node);
  void place(ItemId item, NodeId wanted, std::optional<std::string_view> value = {});
  void create(std::string_view key, NodeId node, std::optional<std::string_view> value);
  void announce(EventType type, std::string_view name, Items items);

  const Settings& settings_;
  Catalog& catalog_;
  Placement& placement_;
  const NodeLoads& loads_;
  OpenEntry& entry_;

  // Kept between calls for their memory.
  std::vector<ItemId> items_;
  std::vector<ItemId> newcomers_;
  std::vector<ItemId> lost_names_;
};

}  // namespace uf

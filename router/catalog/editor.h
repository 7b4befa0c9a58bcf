#pragma once

#include "router/catalog/guards.h"

namespace uf {

// The writes that clients can ask for. Each either throws and changes nothing, or changes the
// catalog and adds its effects and events to the draft.
class Editor {
 public:
  Editor(Catalog& catalog, const Settings& settings) : catalog_(catalog), settings_(settings) {}

  SetId unite(Keys keys);
  bool add(std::string_view key, std::optional<NodeId> node);
  SetId split(Keys keys);
  bool erase(std::string_view key);
  void set_values(Keys keys_and_values);  // Alternating.

 private:
  SetId merge(SetId first, SetId second);
  SetId welcome_newcomers(SetId set, std::optional<NodeId> first_node);
  SetId start_set(ItemId item, NodeId node);
  void enter(ItemId item, SetId set, NodeId origin);
  void place(ItemId item, NodeId wanted, std::string_view value = {});
  void create(std::string_view key, NodeId node, std::optional<std::string_view> value);
  void announce(EventType type, std::string_view name, std::span<const ItemId> items);

  Catalog& catalog_;
  const Settings& settings_;

  // Kept between calls for their memory.
  std::vector<ItemId> items_;
  std::vector<ItemId> newcomers_;
  std::vector<ItemId> lost_names_;
  std::vector<ItemId> relabelled_;
};

}  // namespace uf

#pragma once

#include "router/catalog/edge_recorder.h"
#include "router/catalog/rules.h"
#include "router/runtime/job.h"

namespace uf {

// What a client says about a union, beyond its keys.
struct UnionNote {
  std::string_view label;
  std::optional<double> score;
  std::optional<NodeId> node;  // For a set that the union starts, if there is room.
};

// The writes that clients can ask for. Each either throws and changes nothing, or makes the same
// change to the catalog and to the placement, and adds its events to the open entry.
//
// `found` has the keys' items, as they were looked up before the command ran. The command itself
// may since have created one that was missing, or erased one that was there.
class Editor {
 public:
  struct Wiring {
    Environment& environment;
    const Settings& settings;
    Catalog& catalog;
    Rules& rules;
    Placement& placement;
    const NodeLoads& loads;
    OpenEntry& entry;
  };

  explicit Editor(const Wiring& with)
      : environment_(with.environment),
        settings_(with.settings),
        catalog_(with.catalog),
        rules_(with.rules),
        placement_(with.placement),
        loads_(with.loads),
        entry_(with.entry),
        recorder_(with.catalog) {}

  // Each returns the set's name. The first records an edge from the first key to each other. The
  // second records the given ones, which must connect all the keys.
  std::string_view unite(Keys keys, Items found, const UnionNote& note = {});
  std::string_view unite(Keys keys, Items found, std::span<const NumberedEdge> edges,
                         std::string_view label);
  bool add(std::string_view key, ItemId found, std::optional<NodeId> node);
  void set_values(Keys keys_and_values, Items found);  // Alternating.

  // If the store has edges, it is for the caller of these to keep them in line with the sets.
  std::vector<ItemId> check_split(Keys keys, Items found) const;  // Returns the items by birth.
  Job<> split(Items by_birth, Pace& pace);                        // They must leave others behind.
  bool erase(ItemId item);  // False if it is none, or gone already.

  // editor_pairs.cc. Each is false if it changes nothing.
  bool forbid(Keys pair, Items found);
  bool allow(Items pair);
  bool restore_edge(Items pair, const UnionNote& note, uint64_t milliseconds);

  // Brings what a union of these items will change into the processor's cache.
  void prefetch(Items items) const;

 private:
  SetId join_sets(Keys keys, Items found,
                  std::optional<NodeId> wanted_node = {});  // Leaves the keys' items in items_.
  void record_edges(std::string_view label);
  SetId merge(SetId first, SetId second);
  SetId add_newcomers(SetId set, std::optional<NodeId> first_node);
  SetId start_set(ItemId item, NodeId node);
  void place(ItemId item, NodeId wanted, const std::optional<std::string_view>& value = {});
  ItemId create(std::string_view key, NodeId node, std::optional<std::string_view> value);
  std::vector<Birth> partners_with_room(ItemId item, ItemId newcomer) const;
  void end_pairs_of(ItemId item);
  bool set_partners(ItemId item, const std::vector<Birth>& partners);

  Environment& environment_;
  const Settings& settings_;
  Catalog& catalog_;
  Rules& rules_;
  Placement& placement_;
  const NodeLoads& loads_;
  OpenEntry& entry_;
  EdgeRecorder recorder_;

  // Kept between calls for their memory.
  std::vector<ItemId> items_;
  std::vector<ItemId> newcomers_;
  std::vector<ItemId> lost_names_;
  std::vector<EdgeRecorder::Edge> edges_;
};

}  // namespace uf

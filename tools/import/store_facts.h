#pragma once

#include <uf/client.h>

#include <cstdint>
#include <string>

namespace uf::import {

// What importing and exporting need to know of a store's status.
struct StoreFacts {
  uint64_t keys = 0;
  bool may_refuse = false;  // It has a guard, or refuses sets that fit on no node.
  bool denies_placeholders = false;
  bool has_rules = false;
  bool keeps_edges = false;
  std::string feed_cursor;  // It changes whenever sets do.
};

struct SetCounts {
  uint64_t keys = 0;
  uint64_t sets = 0;
  uint64_t largest = 0;      // The size of the largest set.
  uint64_t spread_sets = 0;  // 0 without a store.
};

StoreFacts read_facts(Client& client);
// Throws unless the store would record edges with this label.
void check_edge_label(const StoreFacts& store, std::string_view label);
SetCounts count_sets(Client& client);

}  // namespace uf::import

#pragma once

#include "router/commands/command.h"

// What the reading commands share.
namespace uf::commands {

inline constexpr size_t kDefaultPageEntries = 1000;

// kNoItem for an unknown key. A key that cannot exist is an error.
ItemId look_up(const Catalog& catalog, std::string_view key);
std::vector<ItemId> look_up_all(const Catalog& catalog, Words keys);

// The number after COUNT, cut down to what one reply may hold.
size_t page_entries(const Call& call, size_t arg);

// Fills in a reply with values from the nodes, at one request for each node involved.
class ValueFetch {
 public:
  // The reply stands as it is but for the places that are asked for below. A place is an index into
  // its last array: the reply itself, or a page's entries. A reply that is no array is place 0.
  explicit ValueFetch(Call& call) : call_(call), store_(call.store()) {}

  void want_item(ItemId item, size_t place);  // An item with no value leaves its place alone.
  void want_index(std::string_view key, size_t place);
  Reply start(Reply reply);  // The handler's result.

 private:
  struct Request {
    Step step;
    std::vector<size_t> places;
    size_t expected_bytes = 0;
  };

  Call& call_;
  Store& store_;
  std::map<NodeId, Request> requests_;
};

}  // namespace uf::commands

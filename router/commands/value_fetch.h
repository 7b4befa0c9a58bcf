#pragma once

#include "router/commands/command.h"

namespace uf::commands {

// Fills in a reply with values from the nodes, at one request for each node involved.
class ValueFetch {
 public:
  // The reply stands as it is but for the places that are asked for below. A place is an index into
  // its last array: the reply itself, or a page's entries. A reply that is no array is place 0.
  ValueFetch(Call& call, Store& store) : call_(call), store_(store) {}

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

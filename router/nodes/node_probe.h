#pragma once

#include <deque>

#include "router/nodes/node_caller.h"

namespace uf {

// Asks some addresses, once, what they are. It changes nothing on them, but has them sync, so
// that what they report stays true.
class NodeProbe {
 public:
  struct Result {
    NodeCaller caller;
    NodeResponse response;

    Result(NodeNetwork& network, const std::string& address) : caller(network, address) {}
    const std::string& address() const { return caller.address(); }
    bool answered() const { return response.refusal == NodeResponse::Refusal::kNone; }
  };

  NodeProbe(NodeNetwork& network, const std::vector<std::string>& addresses);

  bool poll();  // True once no call is under way.
  std::deque<Result>& results() { return results_; }

  // Throws kUnavailable if one did not answer, and another kind if waiting would not help.
  void check_all_answered() const;

 private:
  std::deque<Result> results_;
};

}  // namespace uf

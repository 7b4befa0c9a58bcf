#pragma once

#include <map>
#include <memory>

#include "router/commit/group_commit.h"

namespace uf {

// Lookups on any nodes, which are all answered as of the moment at which they are sent. It may be
// destroyed at any time, and then makes no call.
class LookupBatch {
 public:
  using Visitor = std::function<void(NodeId, const Lookup&, std::string_view answer)>;

  void add(NodeId node, const Lookup& lookup);

  // Call it once. Nodes that have been out for `patience` are not asked, and count as failed. If
  // that leaves none, the batch is answered at once, and `on_answered` is not called.
  void send(GroupCommit& commits, Time patience, std::function<void()> on_answered = {});
  size_t node_count() const { return state_->parts.size(); }
  bool is_waiting() const { return state_->unanswered > 0; }

  // Why some lookups have no answer, as Error::what() has it, or empty if all have one.
  const std::string& failure() const { return state_->failure; }
  bool met_damage() const { return state_->met_damage; }
  void visit(const Visitor& visitor) const;  // Those that have, in their order for each node.

 private:
  struct Part {
    Step step;
    size_t expected_bytes = 0;
    Values answers;
  };
  struct State {
    std::map<NodeId, Part> parts;
    size_t unanswered = 0;
    std::string failure;
    bool met_damage = false;
    std::function<void()> on_answered;
  };

  std::shared_ptr<State> state_ = std::make_shared<State>();
};

}  // namespace uf

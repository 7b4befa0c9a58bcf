#include "router/admin/node_admission.h"

namespace uf {

bool NodeAdmission::poll() {
  if (!probe_.poll()) return false;
  probe_.check_all_answered();
  if (std::exchange(checked_, true)) return true;
  for (const NodeProbe::Result& result : probe_.results()) check(result);
  for (NodeProbe::Result& result : probe_.results()) {
    if (result.response.state.cluster != 0 && !dry_run_) retire(result);
  }
  return probe_.poll();
}

void NodeAdmission::check(const NodeProbe::Result& result) const {
  const NodeState& state = result.response.state;
  if (state.cluster == 0) return;
  if (state.cluster != store_.config.cluster) {
    fail("the node at {} belongs to another cluster; start it on an empty directory",
         result.address());
  }
  if (state.items != 0 || store_.cluster.nodes().contains(state.node)) {
    fail("the node at {} is or was node {} of this cluster; start it on an empty directory",
         result.address(), index(state.node));
  }
}

void NodeAdmission::retire(NodeProbe::Result& result) {
  Claim claim = store_.cluster.state().claim;
  claim.connection = ++store_.cluster.state().claim.connection;
  claim.node = result.response.state.node;
  result.caller.call(
      {.kind = NodeRequest::Kind::kClaim, .claim = claim}, [&result, claim](NodeResponse& claimed) {
        result.response = claimed;
        if (!result.answered()) return;
        result.caller.call({.kind = NodeRequest::Kind::kRetire, .claim = claim},
                           [&result](NodeResponse& retired) { result.response = retired; });
      });
}

}  // namespace uf

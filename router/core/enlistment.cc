#include "router/core/enlistment.h"

namespace uf {

bool Enlistment::poll() {
  if (!survey_.poll()) return false;
  survey_.check_all_answered();
  if (std::exchange(checked_, true)) return true;
  for (const Survey::Finding& finding : survey_.findings()) check(finding);
  for (Survey::Finding& finding : survey_.findings()) {
    if (finding.response.state.cluster != 0 && !dry_run_) retire(finding);
  }
  return survey_.poll();
}

void Enlistment::check(const Survey::Finding& finding) const {
  const NodeState& state = finding.response.state;
  if (state.cluster == 0) return;
  if (state.cluster != store_.config.cluster) {
    fail("the node at {} belongs to another cluster; start it on an empty directory",
         finding.address());
  }
  if (state.items != 0 || store_.cluster.nodes().contains(state.node)) {
    fail("the node at {} is or was node {} of this cluster; start it on an empty directory",
         finding.address(), index(state.node));
  }
}

void Enlistment::retire(Survey::Finding& finding) {
  Claim claim = store_.cluster.broadcast().claim;
  claim.session = ++store_.cluster.broadcast().claim.session;
  claim.node = finding.response.state.node;
  finding.caller.call({.kind = NodeRequest::Kind::kClaim, .claim = claim},
                      [&finding, claim](NodeResponse& claimed) {
                        finding.response = claimed;
                        if (!finding.answered()) return;
                        finding.caller.call(
                            {.kind = NodeRequest::Kind::kRetire, .claim = claim},
                            [&finding](NodeResponse& retired) { finding.response = retired; });
                      });
}

}  // namespace uf

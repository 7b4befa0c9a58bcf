#include "router/nodes/survey.h"

#include <map>

#include "libuf/base/check.h"

namespace uf {

Survey::Survey(NodeNetwork& network, const std::vector<std::string>& addresses) {
  for (const std::string& address : addresses) {
    Finding& finding = findings_.emplace_back(network, address);
    finding.caller.call({.sync = true}, [&finding](NodeResponse& response) {
      finding.response = std::move(response);
    });
  }
}

bool Survey::poll() {
  bool done = true;
  for (Finding& finding : findings_) {
    finding.caller.poll();
    done &= !finding.caller.busy();
  }
  return done;
}

void Survey::check_all_answered() const {
  std::map<uint64_t, std::string> instances;
  for (const Finding& finding : findings_) {
    if (!finding.answered()) {
      const bool locked = finding.response.refusal == NodeResponse::Refusal::kNoAuth;
      fail(locked ? ErrorKind::kInvalid : ErrorKind::kUnavailable, "cannot use the node at {}: {}",
           finding.address(), finding.response.reason);
    }
    const auto [other, is_new] =
        instances.emplace(finding.response.state.instance, finding.address());
    if (!is_new) fail("{} and {} are one and the same node", other->second, finding.address());
  }
}

}  // namespace uf

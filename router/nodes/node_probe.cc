#include "router/nodes/node_probe.h"

#include <map>

#include "libuf/base/check.h"

namespace uf {

NodeProbe::NodeProbe(NodeNetwork& network, const std::vector<std::string>& addresses) {
  for (const std::string& address : addresses) {
    Result& result = results_.emplace_back(network, address);
    result.caller.call({.sync = true}, [&result](NodeResponse& response) {
      result.response = std::move(response);
    });
  }
}

bool NodeProbe::poll() {
  bool done = true;
  for (Result& result : results_) {
    result.caller.poll();
    done &= !result.caller.busy();
  }
  return done;
}

void NodeProbe::check_all_answered() const {
  std::map<uint64_t, std::string> instances;
  for (const Result& result : results_) {
    if (!result.answered()) {
      const bool locked = result.response.refusal == NodeResponse::Refusal::kNoAuth;
      fail(locked ? ErrorKind::kInvalid : ErrorKind::kUnavailable, "cannot use the node at {}: {}",
           result.address(), result.response.reason);
    }
    const auto [other, is_new] =
        instances.emplace(result.response.state.instance, result.address());
    if (!is_new) fail("{} and {} are one and the same node", other->second, result.address());
  }
}

}  // namespace uf

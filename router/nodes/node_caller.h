#pragma once

#include "libuf/wire/node_messages.h"
#include "router/runtime/tuning.h"

namespace uf {

// What every call to a node needs.
struct NodeNetwork {
  Environment& environment;
  const Tuning& tuning;
  std::string secret;
  uint64_t messages = 0;  // In both directions, as are the bytes.
  uint64_t bytes = 0;
};

// Sends requests to one address, one at a time. A broken connection, a timeout and a damaged
// response all come back as the refusal kFailed, and the next call connects anew.
class NodeCaller {
 public:
  using Done = std::function<void(NodeResponse&)>;

  NodeCaller(NodeNetwork& network, std::string address)
      : network_(network), address_(std::move(address)) {}
  NodeCaller(const NodeCaller&) = delete;

  void call(NodeRequest request, Done done);
  void poll();     // Notices a timeout.
  void hang_up();  // The call under way is forgotten.

  bool busy() const { return done_ != nullptr; }
  const std::string& address() const { return address_; }

 private:
  void finish(NodeResponse response);

  NodeNetwork& network_;
  std::string address_;
  std::unique_ptr<NodeConnection> connection_;
  Done done_;
  Time deadline_{};
};

}  // namespace uf

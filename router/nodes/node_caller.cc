#include "router/nodes/node_caller.h"

#include <utility>

#include "libuf/base/check.h"

namespace uf {

using Refusal = NodeResponse::Refusal;

void NodeCaller::call(NodeRequest request, Done done) {
  constexpr size_t kBytesPerTimeout = 16 << 20;
  UF_CHECK(!busy());
  if (!connection_) connection_ = network_.environment.connect(address_);
  request.secret = network_.secret;
  std::string frame = encode(request);
  ++network_.messages;
  network_.bytes += frame.size();
  done_ = std::move(done);
  deadline_ = network_.environment.now() +
              network_.tuning.node_timeout * (1 + frame.size() / kBytesPerTimeout);
  connection_->call(std::move(frame), [this](std::string_view reply, const std::string& failure) {
    NodeResponse response{Refusal::kFailed, failure};
    try {
      if (failure.empty()) response = decode_node_response(reply);
    } catch (const Error& error) {
      response.reason = error.message();
    }
    network_.messages += failure.empty();
    network_.bytes += reply.size();
    finish(std::move(response));
  });
}

void NodeCaller::poll() {
  if (busy() && network_.environment.now() > deadline_)
    finish({Refusal::kFailed, "it does not answer"});
}

void NodeCaller::hang_up() {
  connection_.reset();
  done_ = nullptr;
}

void NodeCaller::finish(NodeResponse response) {
  const Done done = std::exchange(done_, nullptr);
  if (response.refusal != Refusal::kNone) connection_.reset();
  network_.environment.wake();
  done(response);
}

}  // namespace uf

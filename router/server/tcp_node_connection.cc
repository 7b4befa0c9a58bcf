#include "router/server/tcp_node_connection.h"

#include <utility>

#include "libuf/base/check.h"
#include "libuf/net/connection.h"
#include "libuf/net/name_lookup.h"
#include "libuf/wire/frame.h"
#include "router/runtime/tuning.h"

namespace uf {
namespace {

// Just short of the caller's own limit, which would blame the node and not its name.
constexpr Time kLookupTime = Tuning().node_timeout * 9 / 10;

class TcpNodeConnection : public NodeConnection {
 public:
  TcpNodeConnection(EventLoop& loop, std::unique_ptr<Socket> socket)
      : connection_(std::move(socket), [this] { on_change(); }),
        lookup_alarm_(loop, [this] { give_up_on_slow_name(); }) {
    lookup_alarm_.ring_by(EventLoop::Clock::now() + kLookupTime);
  }

  void call(std::string frame, Done done) override {
    done_ = std::move(done);
    connection_.output() = std::move(frame);
    connection_.flush();
    connection_.read_more();
  }

 private:
  void give_up_on_slow_name() {
    if (done_ && connection_.stage() == Socket::Stage::kLookingUp)
      std::exchange(done_, nullptr)("", kSlowNameProblem);
  }

  void on_change() {
    if (!done_) return;
    std::optional<std::string_view> frame;
    std::string failure =
        connection_.input_ended() ? "it closed the connection" : connection_.reason();
    try {
      frame = first_frame(connection_.input(), FrameKind::kNode, kMaxFrameBytes);
    } catch (const Error& error) {
      failure = error.message();
    }
    if (!frame && failure.empty()) return connection_.read_more();
    if (frame) connection_.consume(frame->size());
    std::exchange(done_, nullptr)(frame.value_or(""), frame ? "" : failure);
  }

  Done done_;
  Connection connection_;
  Alarm lookup_alarm_;
};

}  // namespace

std::unique_ptr<NodeConnection> connect_to_node(EventLoop& loop, const std::string& address,
                                                std::shared_ptr<Tls> tls) {
  return std::make_unique<TcpNodeConnection>(loop,
                                             dial(loop, Address::parse(address), std::move(tls)));
}

}  // namespace uf

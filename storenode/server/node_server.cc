#include "storenode/server/node_server.h"

#include <algorithm>

#include "libuf/wire/frame.h"

namespace uf {
namespace {

using namespace std::chrono_literals;

constexpr size_t kMaxConnections = 64;
constexpr auto kMaxIdleTime = 60s;  // A router sends something several times a second.

}  // namespace

NodeServer::NodeServer(EventLoop& loop, StorageNode& node, const Address& address,
                       const Access& access)
    : node_(node),
      listener_(loop, address, access.server_tls(),
                [this](auto socket) { accept(std::move(socket)); }),
      reaper_(loop, 5s, [this] {
        peers_.remove_if([](const Peer& peer) {
          return EventLoop::Clock::now() - peer.connection->last_progress() > kMaxIdleTime;
        });
      }) {}

void NodeServer::accept(std::unique_ptr<Socket> socket) {
  if (peers_.size() == kMaxConnections) {
    // The least deserving one goes, so that idle strangers cannot lock the router out.
    peers_.erase(std::ranges::min_element(peers_, {}, [](const Peer& peer) {
      return std::pair(peer.trusted, peer.connection->last_progress());
    }));
  }
  const auto peer = peers_.emplace(peers_.end());
  peer->connection.emplace(std::move(socket), [this, peer] {
    if (!serve(*peer)) peers_.erase(peer);
  });
}

bool NodeServer::serve(Peer& peer) {
  Connection& connection = *peer.connection;
  if (connection.failed() || connection.input_ended()) return false;
  if (connection.unsent_bytes() > 0) return true;
  if (peer.refused) return false;
  try {
    const size_t limit = peer.trusted ? kMaxFrameBytes : kMaxBytesBeforeAuthentication;
    if (const auto frame = first_frame(connection.input(), FrameKind::kNode, limit)) {
      connection.output() = node_.handle_frame(*frame, peer.trusted);
      connection.consume(frame->size());
      peer.refused = !peer.trusted;
    } else {
      connection.read_more();
    }
  } catch (const Error& error) {
    connection.output() =
        encode(NodeResponse{NodeResponse::Refusal::kFailed, std::string(error.message())});
    peer.refused = true;
  }
  connection.flush();
  return true;
}

}  // namespace uf

#pragma once

#include <list>

#include "libuf/net/connection.h"
#include "storenode/store/storage_node.h"

namespace uf {

// Serves a storage node over TCP. Requests run on the event loop, one at a time: there is one
// router, and its requests come in batches.
class NodeServer {
 public:
  NodeServer(EventLoop& loop, StorageNode& node, const Address& address, const Access& access);

  const Address& address() const { return listener_.address(); }

 private:
  struct Peer {
    std::optional<Connection> connection;
    bool trusted = false;
    bool refused = false;  // It is closed once the refusal is sent.
  };

  void accept(std::unique_ptr<Socket> socket);
  bool serve(Peer& peer);  // False when the connection is done with.

  StorageNode& node_;
  std::list<Peer> peers_;
  Listener listener_;
  Ticker reaper_;
};

}  // namespace uf

#pragma once

#include "libuf/net/socket.h"
#include "router/state/environment.h"

namespace uf {

// For RouterServer::Parts::connect, over TCP.
std::unique_ptr<NodeConnection> connect_to_node(EventLoop& loop, const std::string& address,
                                                std::shared_ptr<Tls> tls);

}  // namespace uf

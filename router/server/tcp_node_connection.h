#pragma once

#include "libuf/net/socket.h"
#include "router/runtime/environment.h"

namespace uf {

// For RouterServer::Hooks::connect, over TCP.
std::unique_ptr<NodeConnection> connect_to_node(EventLoop& loop, const std::string& address,
                                                std::shared_ptr<Tls> tls);

}  // namespace uf

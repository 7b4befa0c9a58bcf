#include "tests/journal/byte_relay.h"

#include "tests/support/process.h"

namespace uf::test {
namespace {

std::string take_input(Connection& connection) {
  std::string bytes(connection.input());
  connection.consume(bytes.size());
  connection.read_more();
  return bytes;
}

void send(Connection& connection, std::string_view bytes) {
  connection.output() += bytes;
  connection.flush();
}

}  // namespace

ByteRelay::ByteRelay(const std::string& etcd_url)
    : etcd_(Address::parse(etcd_url.substr(etcd_url.rfind('/') + 1))),
      listener_(loop_, {"127.0.0.1", 0}, nullptr,
                [this](auto socket) { accept(std::move(socket)); }),
      thread_([this] { loop_.run(); }) {}

ByteRelay::~ByteRelay() { loop_.stop(); }

void ByteRelay::accept(std::unique_ptr<Socket> socket) {
  Tunnel& tunnel = tunnels_.emplace_back();
  const auto on_change = [this, &tunnel] { pass_on(tunnel); };
  tunnel.router.emplace(std::move(socket), on_change);
  tunnel.etcd.emplace(dial(loop_, etcd_, nullptr), on_change);
}

void ByteRelay::pass_on(Tunnel& tunnel) {
  const std::string request = take_input(*tunnel.router);
  if (request.starts_with("POST ")) {
    tunnel.holds_reply =
        contains(request, "/v3/kv/compaction ") && ++compactions <= compactions_to_hold;
    tunnel.reply_bytes = 0;
  }
  send(*tunnel.etcd, request);

  const std::string reply = take_input(*tunnel.etcd);
  if (reply.empty() || tunnel.holds_reply) return;
  tunnel.reply_bytes += reply.size();
  largest_reply_bytes = std::max<size_t>(largest_reply_bytes, tunnel.reply_bytes);
  send(*tunnel.router, reply);
}

}  // namespace uf::test

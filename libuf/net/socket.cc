#include "libuf/net/socket.h"

#include <asio/connect.hpp>
#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/post.hpp>
#include <asio/ssl/stream.hpp>
#include <asio/steady_timer.hpp>
#include <optional>
#include <utility>

#include "libuf/base/check.h"
#include "libuf/net/local_host.h"
#include "libuf/net/name_lookup.h"
#include "libuf/net/tls.h"

namespace uf {
namespace {

using asio::ip::tcp;
using Executor = asio::io_context::executor_type;
using TcpSocket = asio::basic_stream_socket<tcp, Executor>;

std::vector<tcp::endpoint> endpoints_of(const HostAddresses& addresses, uint16_t port) {
  std::vector<tcp::endpoint> endpoints;
  endpoints.reserve(addresses.numeric.size());
  for (const std::string& one : addresses.numeric)
    endpoints.emplace_back(asio::ip::make_address(one), port);
  return endpoints;
}

class AsioSocket : public Socket {
 public:
  // One that dials.
  AsioSocket(EventLoop& loop, Address peer, std::shared_ptr<Tls> tls)
      : socket_(loop.context()), loop_(&loop), peer_(std::move(peer)), tls_(std::move(tls)) {}
  // One that is connected already.
  AsioSocket(TcpSocket socket, std::shared_ptr<Tls> tls)
      : socket_(std::move(socket)), tls_(std::move(tls)) {}

  void open(Done done) override {
    if (!dials()) return shake_hands(std::move(done));
    after_lookup_ = std::move(done);
    lookup_.emplace(*loop_, peer_.host, [this](const HostAddresses& found) {
      found.error ? call_soon(end_lookup(), found.error)
                  : connect(endpoints_of(found, peer_.port), end_lookup());
    });
  }

  void read_some(std::span<char> buffer, Done done) override {
    const auto target = asio::buffer(buffer.data(), buffer.size());
    secured_ ? secured_->async_read_some(target, std::move(done))
             : socket_.async_read_some(target, std::move(done));
  }

  void write_some(std::string_view bytes, Done done) override {
    const auto source = asio::buffer(bytes.data(), bytes.size());
    secured_ ? secured_->async_write_some(source, std::move(done))
             : socket_.async_write_some(source, std::move(done));
  }

  void stop_sending() override {
    std::error_code ignored;
    socket_.shutdown(TcpSocket::shutdown_send, ignored);
  }

  void close() override {
    std::error_code ignored;
    socket_.close(ignored);
    if (lookup_) call_soon(end_lookup(), asio::error::operation_aborted);
  }

  Stage stage() const override { return stage_; }

  std::string local_host() const {
    std::error_code gone;
    const asio::ip::address host = socket_.local_endpoint(gone).address();
    if (gone) return "";
    if (!host.is_v6() || !host.to_v6().is_v4_mapped()) return host.to_string();
    return asio::ip::make_address_v4(asio::ip::v4_mapped, host.to_v6()).to_string();
  }

 private:
  bool dials() const { return loop_ != nullptr; }

  Done end_lookup() {
    lookup_.reset();
    return std::exchange(after_lookup_, nullptr);
  }

  void connect(const std::vector<tcp::endpoint>& endpoints, const Done& done) {
    stage_ = Stage::kConnecting;
    // Asio reports a socket that it cannot open, for lack of descriptors, as merely aborted.
    std::error_code cannot_open;
    if (!endpoints.empty()) socket_.open(endpoints[0].protocol(), cannot_open);
    if (cannot_open == asio::error::no_descriptors) return call_soon(done, cannot_open);
    asio::async_connect(socket_, endpoints, [this, done](std::error_code error, const auto&) {
      error ? done(error, 0) : shake_hands(done);
    });
  }

  void shake_hands(Done done) {
    std::error_code not_tcp;
    socket_.set_option(tcp::no_delay(true), not_tcp);
    socket_.set_option(TcpSocket::keep_alive(true), not_tcp);
    stage_ = tls_ ? Stage::kShakingHands : Stage::kOpen;
    if (!tls_) return call_soon(std::move(done), {});
    secured_.emplace(socket_, tls_->new_session(peer_.host))
        .async_handshake(dials() ? asio::ssl::stream_base::client : asio::ssl::stream_base::server,
                         [this, done = std::move(done)](std::error_code error) {
                           if (!error) stage_ = Stage::kOpen;
                           const auto distrust = certificate_error(secured_->native_handle());
                           done(error && distrust ? distrust : error, 0);
                         });
  }

  void call_soon(Done done, std::error_code error) {
    asio::post(socket_.get_executor(), [done = std::move(done), error] { done(error, 0); });
  }

  TcpSocket socket_;
  EventLoop* loop_ = nullptr;  // These two only on the side that dials.
  Address peer_;
  std::shared_ptr<Tls> tls_;
  Stage stage_ = Stage::kLookingUp;
  std::optional<NameLookup> lookup_;
  Done after_lookup_;
  std::optional<asio::ssl::stream<TcpSocket&>> secured_;
};

}  // namespace

std::unique_ptr<Socket> dial(EventLoop& loop, const Address& address, std::shared_ptr<Tls> tls) {
  return std::make_unique<AsioSocket>(loop, address, std::move(tls));
}

std::unique_ptr<Socket> adopt(EventLoop& loop, int descriptor) {
  return std::make_unique<AsioSocket>(TcpSocket(loop.context(), tcp::v4(), descriptor), nullptr);
}

std::string local_host(const Socket& accepted) {
  return dynamic_cast<const AsioSocket&>(accepted).local_host();
}

struct Listener::Acceptor {
  asio::basic_socket_acceptor<tcp, Executor> socket;
  asio::steady_timer pause;
  std::shared_ptr<Tls> tls;
  Accept accept;

  static void accept_next(const std::weak_ptr<Acceptor>& weak) {
    const auto self = weak.lock();
    if (!self) return;
    self->socket.async_accept([weak](std::error_code error, TcpSocket socket) {
      const auto self = weak.lock();
      if (!self) return;
      if (error) {  // Most likely out of descriptors, which trying again at once would not cure.
        self->pause.expires_after(std::chrono::milliseconds(50));
        return self->pause.async_wait([weak](std::error_code) { accept_next(weak); });
      }
      fcntl(socket.native_handle(), F_SETFD, FD_CLOEXEC);
      self->accept(std::make_unique<AsioSocket>(std::move(socket), self->tls));
      accept_next(weak);
    });
  }
};

Listener::Listener(EventLoop& loop, const Address& address, std::shared_ptr<Tls> tls, Accept accept)
    : address_(address) {
  try {
    const HostAddresses found = wait_for_addresses(address.host);
    if (found.error) throw std::system_error(found.error);
    acceptor_.reset(new Acceptor{{loop.context(), endpoints_of(found, address.port)[0]},
                                 asio::steady_timer(loop.context()),
                                 std::move(tls),
                                 std::move(accept)});
  } catch (const std::system_error& error) {
    fail("cannot listen on {}: {}", address.text(), error.code().message());
  }
  address_.port = acceptor_->socket.local_endpoint().port();
  Acceptor::accept_next(acceptor_);
}

Listener::~Listener() = default;

}  // namespace uf

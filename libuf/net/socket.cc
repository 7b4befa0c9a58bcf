#include "libuf/net/socket.h"

#include <asio/connect.hpp>
#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/post.hpp>
#include <asio/ssl/stream.hpp>
#include <asio/steady_timer.hpp>
#include <optional>

#include "libuf/base/check.h"

namespace uf {

class Tls {
 public:
  Tls() { SSL_CTX_set_min_proto_version(context.native_handle(), TLS1_2_VERSION); }
  asio::ssl::context context{asio::ssl::context::tls};
};

namespace {

using asio::ip::tcp;
using Executor = asio::io_context::executor_type;
using TcpSocket = asio::basic_stream_socket<tcp, Executor>;

void check_file(std::error_code error, const std::string& file) {
  if (error) fail("cannot use {} for TLS: {}", file, error.message());
}

class AsioSocket : public Socket {
 public:
  AsioSocket(TcpSocket socket, std::optional<Address> peer, std::shared_ptr<Tls> tls)
      : socket_(std::move(socket)), peer_(std::move(peer)), tls_(std::move(tls)) {}

  void open(Done done) override {
    if (!peer_) return shake_hands(std::move(done));
    // Looking up a name takes a thread, which a numeric address can do without.
    std::error_code is_name;
    const auto numeric = asio::ip::make_address(peer_->host, is_name);
    if (!is_name) return connect({{numeric, peer_->port}}, done);
    resolver_.emplace(socket_.get_executor());
    resolver_->async_resolve(
        peer_->host, std::to_string(peer_->port),
        [this, done](std::error_code error, const tcp::resolver::results_type& found) {
          if (error || closed_) return done(error ? error : asio::error::operation_aborted, 0);
          connect({found.begin(), found.end()}, done);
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
    closed_ = true;
    std::error_code ignored;
    socket_.close(ignored);
  }

 private:
  void connect(const std::vector<tcp::endpoint>& endpoints, const Done& done) {
    asio::async_connect(socket_, endpoints, [this, done](std::error_code error, const auto&) {
      error ? done(error, 0) : shake_hands(done);
    });
  }

  void shake_hands(Done done) {
    std::error_code not_tcp;
    socket_.set_option(tcp::no_delay(true), not_tcp);
    socket_.set_option(TcpSocket::keep_alive(true), not_tcp);
    if (!tls_) return asio::post(socket_.get_executor(), [done = std::move(done)] { done({}, 0); });
    SSL* session = secured_.emplace(socket_, tls_->context).native_handle();
    if (peer_ && X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(session), peer_->host.c_str()) != 1) {
      UF_CHECK(SSL_set1_host(session, peer_->host.c_str()) == 1);
      SSL_set_tlsext_host_name(session, peer_->host.c_str());
    }
    secured_->async_handshake(
        peer_ ? asio::ssl::stream_base::client : asio::ssl::stream_base::server,
        [done = std::move(done)](std::error_code error) { done(error, 0); });
  }

  TcpSocket socket_;
  std::optional<Address> peer_;  // Only on the side that dials.
  std::shared_ptr<Tls> tls_;
  std::optional<tcp::resolver> resolver_;
  std::optional<asio::ssl::stream<TcpSocket&>> secured_;
  bool closed_ = false;
};

}  // namespace

std::shared_ptr<Tls> tls_for_server(const std::string& certificate_file,
                                    const std::string& key_file) {
  auto tls = std::make_shared<Tls>();
  std::error_code error;
  check_file(tls->context.use_certificate_chain_file(certificate_file, error), certificate_file);
  check_file(tls->context.use_private_key_file(key_file, asio::ssl::context::pem, error), key_file);
  return tls;
}

std::shared_ptr<Tls> tls_for_client(const std::string& authorities_file) {
  auto tls = std::make_shared<Tls>();
  std::error_code error;
  check_file(tls->context.load_verify_file(authorities_file, error), authorities_file);
  tls->context.set_verify_mode(asio::ssl::verify_peer);
  return tls;
}

std::unique_ptr<Socket> dial(EventLoop& loop, const Address& address, std::shared_ptr<Tls> tls) {
  return std::make_unique<AsioSocket>(TcpSocket(loop.context()), address, std::move(tls));
}

std::unique_ptr<Socket> adopt(EventLoop& loop, int descriptor) {
  return std::make_unique<AsioSocket>(TcpSocket(loop.context(), tcp::v4(), descriptor),
                                      std::nullopt, nullptr);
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
      self->accept(std::make_unique<AsioSocket>(std::move(socket), std::nullopt, self->tls));
      accept_next(weak);
    });
  }
};

Listener::Listener(EventLoop& loop, const Address& address, std::shared_ptr<Tls> tls, Accept accept)
    : address_(address) {
  try {
    const tcp::endpoint endpoint =
        *tcp::resolver(loop.context()).resolve(address.host, std::to_string(address.port)).begin();
    acceptor_.reset(new Acceptor{{loop.context(), endpoint},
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

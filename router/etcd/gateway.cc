#include "router/etcd/gateway.h"

#include <httplib.h>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "libuf/net/access.h"

namespace uf {
namespace {

using namespace std::chrono_literals;

// A member that is cut off, or has passed a request to a dead etcd leader, just stays silent. So
// the next one is tried early, and each lap through the members waits longer.
constexpr EtcdGateway::Span kFirstTimeout = 500ms;
constexpr size_t kMaxTimeoutFactor = 4;
constexpr size_t kBytesPerExtraMillisecond = 2048;
constexpr auto kPauseBetweenLaps = 50ms;

std::unique_ptr<httplib::ClientImpl> make_client(std::string_view url, const EtcdOptions& options) {
  const bool secure = url.starts_with("https://");
  if (!secure && !url.starts_with("http://"))
    fail("{} is not an etcd URL; write one such as http://127.0.0.1:2379", quote(url));
  if (!secure && !(options.ca_file + options.certificate_file).empty())
    fail("TLS files are given for etcd, but {} does not start with https://", quote(url));
  if (url.ends_with('/')) url.remove_suffix(1);
  const Address address = Address::parse(url.substr(url.find(':') + 3));
  if (!secure) return std::make_unique<httplib::ClientImpl>(address.host, address.port);

  // These name the file that is at fault, which httplib would not.
  const Access files{.tls_certificate_file = options.certificate_file,
                     .tls_key_file = options.key_file,
                     .tls_ca_file = options.ca_file};
  files.server_tls();
  files.client_tls();
  auto client = std::make_unique<httplib::SSLClient>(address.host, address.port,
                                                     options.certificate_file, options.key_file);
  if (!options.ca_file.empty()) client->set_ca_cert_path(options.ca_file);
  return client;
}

std::string describe(httplib::Error error, bool secure) {
  switch (error) {
    case httplib::Error::SSLServerVerification:
      return "its certificate is not valid for this host or for --etcd-ca";
    case httplib::Error::SSLConnection:
      return "the TLS handshake failed";
    case httplib::Error::Read:
    case httplib::Error::Write:
      return secure ? "it does not answer, or wants another --etcd-cert" : "it does not answer";
    default:
      return "cannot connect";
  }
}

}  // namespace

EtcdGateway::EtcdGateway(const EtcdOptions& options) {
  for (const std::string& url : options.urls) {
    httplib::ClientImpl& client =
        *members_.emplace_back(Member{url, make_client(url, options)}).client;
    client.set_keep_alive(true);
    client.set_tcp_nodelay(true);
    // With this, a member that knows it has no quorum says so at once.
    client.set_default_headers({{"Grpc-Metadata-Hasleader", "true"}});
  }
  UF_CHECK(!members_.empty());
}

EtcdGateway::~EtcdGateway() = default;

void EtcdGateway::post(const std::string& path, const std::string& body, size_t expected_bytes,
                       Span patience, const Judge& judge) {
  const auto deadline = std::chrono::steady_clock::now() + patience;
  const Span transfer_time((body.size() + expected_bytes) / kBytesPerExtraMillisecond);
  for (size_t tries = 0; tries < members_.size() || std::chrono::steady_clock::now() < deadline;
       ++tries) {
    pause(tries > 0 && tries % members_.size() == 0 ? kPauseBetweenLaps : 0ms);
    const Span timeout = kFirstTimeout * std::min(1 + tries / members_.size(), kMaxTimeoutFactor);
    Member& member = members_[current_];
    member.client->set_connection_timeout(kFirstTimeout);  // A cancellation waits this out.
    member.client->set_write_timeout(timeout);
    member.client->set_read_timeout(timeout + transfer_time);
    const httplib::Result response = member.client->Post(path, body, "application/json");
    member.problem = response ? judge(response->body)
                              : describe(response.error(), member.url.starts_with("https"));
    if (member.problem.empty()) return;
    current_ = (current_ + 1) % members_.size();
  }
  std::string problems;
  for (const Member& member : members_)
    problems += fmt::format("; at {}: {}", member.url, member.problem);
  fail(ErrorKind::kUnavailable, "etcd has no quorum or cannot be used{}", problems);
}

void EtcdGateway::pause(Span span) {
  std::unique_lock lock(mutex_);
  if (span > 0ms) on_cancel_.wait_for(lock, span, [&] { return cancelled_; });
  if (cancelled_) fail(ErrorKind::kUnavailable, "the journal was closed");
}

void EtcdGateway::cancel() {
  {
    const std::lock_guard lock(mutex_);
    cancelled_ = true;
  }
  on_cancel_.notify_all();
  for (const Member& member : members_) member.client->stop();
}

}  // namespace uf

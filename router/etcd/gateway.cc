#include "router/etcd/gateway.h"

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "libuf/net/tls.h"

namespace uf {
namespace {

using namespace std::chrono_literals;

// A member that is cut off, or has passed a request to a dead etcd leader, just stays silent. So
// the next one is tried early, and each lap through the members waits longer.
constexpr EtcdGateway::Span kFirstTimeout = 500ms;
constexpr size_t kMaxTimeoutFactor = 4;
constexpr size_t kBytesPerExtraMillisecond = 2048;
constexpr auto kPauseBetweenLaps = 50ms;
// With this, a member that knows it has no quorum says so at once.
constexpr const char* kHeaders = "Grpc-Metadata-Hasleader: true\r\n";

bool is_secure(std::string_view url) { return url.starts_with("https://"); }

Address address_in(std::string_view url, const EtcdOptions& options) {
  if (!is_secure(url) && !url.starts_with("http://"))
    fail("{} is not an etcd URL; write one such as http://127.0.0.1:2379", quote(url));
  if (!is_secure(url) && !(options.ca_file + options.certificate_file).empty())
    fail("TLS files are given for etcd, but {} does not start with https://", quote(url));
  if (url.ends_with('/')) url.remove_suffix(1);
  return Address::parse(url.substr(url.find(':') + 3));
}

std::shared_ptr<Tls> load_tls(const EtcdOptions& options) {
  auto tls = std::make_shared<Tls>();
  tls->trust(options.ca_file);
  if (!options.certificate_file.empty())
    tls->identify_as(options.certificate_file, options.key_file);
  return tls;
}

std::string describe(const HttpClient::Failure& failure, bool secure) {
  if (is_certificate_error(failure.error))
    return failure.reason + "; its certificate must be valid for this host and for --etcd-ca";
  if (!failure.error) return failure.reason;
  if (failure.stage < Socket::Stage::kShakingHands) return "cannot connect: " + failure.reason;
  // Under TLS 1.3, a server turns our certificate down only after the handshake.
  return failure.reason + (secure ? "; it may want another --etcd-cert, or http://" : "");
}

}  // namespace

EtcdGateway::EtcdGateway(const EtcdOptions& options) {
  std::shared_ptr<Tls> tls;
  for (const std::string& url : options.urls) {
    const Address address = address_in(url, options);
    if (is_secure(url) && !tls) tls = load_tls(options);
    members_.push_back({url, std::make_unique<HttpClient>(
                                 loop_, address, is_secure(url) ? tls : nullptr, kHeaders)});
  }
  UF_CHECK(!members_.empty());
}

EtcdGateway::~EtcdGateway() = default;

void EtcdGateway::post(const std::string& path, const std::string& body, size_t expected_bytes,
                       Span patience, const Judge& judge) {
  const auto deadline = EventLoop::Clock::now() + patience;
  const Span transfer_time((body.size() + expected_bytes) / kBytesPerExtraMillisecond);
  for (size_t tries = 0; tries < members_.size() || EventLoop::Clock::now() < deadline; ++tries) {
    pause(tries > 0 && tries % members_.size() == 0 ? kPauseBetweenLaps : 0ms);
    const Span timeout = kFirstTimeout * std::min(1 + tries / members_.size(), kMaxTimeoutFactor);
    Member& member = members_[current_];
    const auto response = member.client->post(path, body, {timeout, timeout + transfer_time});
    member.problem = response.failure ? describe(*response.failure, is_secure(member.url))
                                      : judge(response.status, response.body);
    if (member.problem.empty()) return;
    current_ = (current_ + 1) % members_.size();
  }
  std::string problems;
  for (const Member& member : members_)
    problems += fmt::format("; at {}: {}", member.url, member.problem);
  fail(ErrorKind::kUnavailable, "etcd has no quorum or cannot be used{}", problems);
}

void EtcdGateway::pause(Span span) {
  if (span > 0ms) loop_.run_until([] { return false; }, EventLoop::Clock::now() + span);
  if (cancelled_) fail(ErrorKind::kUnavailable, "the journal was closed");
}

void EtcdGateway::cancel() {
  cancelled_ = true;
  loop_.stop();
}

}  // namespace uf

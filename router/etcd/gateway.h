#pragma once

#include <atomic>
#include <functional>
#include <memory>

#include "router/etcd/etcd_options.h"
#include "router/etcd/http_client.h"

namespace uf {

// Blocking HTTP calls to whichever member of an etcd cluster answers. A request goes to one member
// after another, so it may be carried out several times, even after the call has returned.
class EtcdGateway {
 public:
  using Span = std::chrono::milliseconds;
  // Takes a response, and returns why another member should be asked, or an empty string. It
  // throws if that would be of no use.
  using Judge = std::function<std::string(unsigned status, const std::string& body)>;

  explicit EtcdGateway(const EtcdOptions& options);  // Throws for a bad URL or TLS file.
  ~EtcdGateway();

  // Throws kUnavailable once every member has been tried and `patience` has run out.
  // `expected_bytes` is for a response that may be large.
  void post(const std::string& path, const std::string& body, size_t expected_bytes, Span patience,
            const Judge& judge);
  void pause(Span span);

  // From any thread: makes the call under way, and all later ones, throw.
  void cancel();

 private:
  struct Member {
    std::string url;
    std::unique_ptr<HttpClient> client;
    std::string problem;
  };

  EventLoop loop_;  // Runs only inside the calls.
  std::vector<Member> members_;
  size_t current_ = 0;
  std::atomic<bool> cancelled_ = false;
};

}  // namespace uf

#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>

#include "router/etcd/etcd_options.h"

namespace httplib {
class ClientImpl;
}

namespace uf {

// Blocking HTTP calls to whichever member of an etcd cluster answers. A request goes to one member
// after another, so it may be carried out several times, even after the call has returned.
class EtcdGateway {
 public:
  using Span = std::chrono::milliseconds;
  // Takes a response's body, and returns why it will not do, or an empty string.
  using Judge = std::function<std::string(const std::string& body)>;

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
    std::unique_ptr<httplib::ClientImpl> client;
    std::string problem;
  };

  std::vector<Member> members_;
  size_t current_ = 0;
  std::mutex mutex_;
  std::condition_variable on_cancel_;
  bool cancelled_ = false;
};

}  // namespace uf

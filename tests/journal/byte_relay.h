#pragma once

#include <atomic>
#include <list>
#include <optional>
#include <thread>

#include "libuf/net/connection.h"

namespace uf::test {

// Stands before an etcd member and passes bytes on unchanged, so that etcd's real replies arrive.
class ByteRelay {
 public:
  explicit ByteRelay(const std::string& etcd_url);
  ~ByteRelay();

  std::string url() const { return "http://" + listener_.address().text(); }

  // The replies to this many compactions are held back for good, though etcd carries them out.
  std::atomic<int> compactions_to_hold = 0;
  std::atomic<int> compactions = 0;  // That were asked for.
  std::atomic<size_t> largest_reply_bytes = 0;

 private:
  struct Tunnel {
    std::optional<Connection> router;
    std::optional<Connection> etcd;
    bool holds_reply = false;
    size_t reply_bytes = 0;
  };

  void accept(std::unique_ptr<Socket> socket);
  void pass_on(Tunnel& tunnel);

  Address etcd_;
  EventLoop loop_;
  std::list<Tunnel> tunnels_;
  Listener listener_;
  std::jthread thread_;
};

}  // namespace uf::test

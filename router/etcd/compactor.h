#pragma once

#include <atomic>

#include "libuf/net/worker.h"
#include "router/etcd/etcd_client.h"

namespace uf {

// Compacts etcd on a thread and connections of its own. A compaction only frees space, and the next
// one covers all that it would have, so one that is slow or fails costs no write and no lead.
class Compactor {
 public:
  Compactor(EventLoop& loop, const EtcdOptions& options)
      : client_(options, options.patience()), worker_(loop) {}
  ~Compactor() { client_.gateway().cancel(); }

  // From any thread. It takes the place of one that has not begun.
  void start(EtcdClient::Revision revision);
  // From the loop's thread, where `done` gets the failure, or nothing once etcd has dropped it all.
  void compact_now(EtcdClient::Revision revision, std::function<void(std::string)> done);

 private:
  EtcdClient client_;
  std::atomic<EtcdClient::Revision> waiting_ = 0;  // 0 for none.
  ThreadWorker worker_;
};

}  // namespace uf

#include "router/etcd/compactor.h"

#include <uf/error.h>

#include "libuf/base/log.h"

namespace uf {

void Compactor::start(EtcdClient::Revision revision) {
  if (waiting_.exchange(revision) != 0) return;
  worker_.run([this]() -> std::function<void()> {
    try {
      client_.compact(waiting_.exchange(0));
      return nullptr;
    } catch (const Error& error) {
      // As a follow-up, it is dropped if the cause is that the journal has closed.
      return [error] {
        log::warning("etcd may not have been compacted, which further writes will try again: {}",
                     error.message());
      };
    }
  });
}

void Compactor::compact_now(EtcdClient::Revision revision, std::function<void(std::string)> done) {
  worker_.run([this, revision, done = std::move(done)]() -> std::function<void()> {
    std::string failure;
    try {
      client_.compact(revision, /*waits=*/true);
    } catch (const Error& error) {
      failure = error.message();
    }
    return [done, failure] { done(failure); };
  });
}

}  // namespace uf

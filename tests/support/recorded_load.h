#pragma once

#include <uf/client.h>

#include <atomic>
#include <map>
#include <mutex>
#include <thread>

#include "tests/support/history.h"

namespace uf::test {

// Clients that send overlapping random commands until they are stopped, and record what they see.
// They all work on the same few keys, and move on to new ones before a history grows long.
class RecordedLoad {
 public:
  // A pause between a client's commands leaves the machine to the servers. With `keeps_edges`, they
  // turn that option on, and also send the commands for edges and rules.
  RecordedLoad(ClientOptions options, size_t clients, std::chrono::milliseconds pause,
               bool keeps_edges = false);

  void wait_for_writes(uint64_t count = 100) const;  // That many more. Throws if they never come.
  // Stops the clients, reads every key once more, and describes the first history that is not
  // linearizable. Empty if there is none.
  std::string finish();

  const std::map<uint64_t, History>& histories() const { return histories_; }  // Once finished.

 private:
  void run_client(const std::stop_token& stop, uint64_t seed);
  void issue(Client& client, uint64_t group, std::vector<std::string> words);
  void read_everything();

  ClientOptions options_;
  std::chrono::milliseconds pause_;
  bool keeps_edges_;
  std::atomic<uint64_t> clock_ = 0;
  std::atomic<uint64_t> tickets_ = 0;
  std::atomic<uint64_t> writes_ = 0;  // Acknowledged.
  std::mutex mutex_;
  std::map<uint64_t, History> histories_;
  std::vector<std::jthread> clients_;
};

}  // namespace uf::test

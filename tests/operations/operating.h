#pragma once

#include <atomic>
#include <thread>

#include "tests/support/cluster.h"

namespace uf::test {

// Creates the keys PREFIX0, PREFIX1 and so on with values, in sets of `set_size`, and settles.
void fill(Client& client, size_t keys, size_t set_size, const std::string& prefix = "key");

// The standard output of a command. Throws, with its standard error, if it failed.
std::string output_of(const Outcome& outcome);

// The value of one name=value in a ready line.
std::string ready_field(const std::string& line, const std::string& name);

struct WebPage {
  int status = 0;  // 0 if no response came.
  std::string body;
};
WebPage fetch(const std::string& url, const Words& curl_flags = {});

// Runs step(0), step(1) and so on, on a thread, until it is stopped or a step throws.
class Load {
 public:
  explicit Load(std::function<void(size_t)> step);
  ~Load() { stop(); }

  std::string stop();  // Returns what a step threw, if anything.
  size_t steps() const { return steps_; }
  void wait_for_more(size_t steps) const;

 private:
  std::atomic<bool> stopping_ = false;
  std::atomic<size_t> steps_ = 0;
  std::string failure_;
  std::thread thread_;
};

}  // namespace uf::test

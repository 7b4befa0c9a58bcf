#pragma once

#include <sys/types.h>

#include <chrono>
#include <functional>
#include <string>
#include <vector>

#include "tests/support/environment.h"

namespace uf::test {

using Words = std::vector<std::string>;
using namespace std::chrono_literals;

struct Outcome {
  int status = 0;  // The exit status, or 128 plus the signal.
  std::string out;
  std::string err;
};

// A child process whose output goes to files. It is killed if it outlives this object.
class Process {
 public:
  // Looks the program up on PATH. To set variables, start the words with "env".
  explicit Process(const Words& words, std::string_view input = {});
  ~Process();

  // Waits for a line that starts with "ready", and returns it. Throws if the process ends first.
  std::string wait_until_ready(std::chrono::seconds limit = 120s);
  Outcome wait(std::chrono::seconds limit = 600s);  // Throws if it takes longer.
  Outcome stop();                                   // SIGTERM, then wait.
  void kill();                                      // SIGKILL, then wait.
  void signal(int number) const;

  bool running();
  pid_t id() const { return id_; }
  std::string out() const { return read_file(files_.path("out")); }
  std::string err() const { return read_file(files_.path("err")); }

 private:
  Scratch files_;
  std::string name_;
  pid_t id_ = 0;
  std::optional<int> status_;
};

Outcome run(const Words& words, std::string_view input = {});
Outcome ufctl(Words words, std::string_view input = {});

// A loopback address on which nothing listens, and that no other test will be given.
std::string free_address();

// Polls until the condition holds. False if it still does not after `limit`.
bool eventually(const std::function<bool()>& condition, std::chrono::seconds limit = 60s);

inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

}  // namespace uf::test

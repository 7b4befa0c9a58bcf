#include "tests/support/process.h"

#include <arpa/inet.h>
#include <doctest/doctest.h>
#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <random>
#include <thread>

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf::test {
namespace {

// Test programs run side by side. Each claims a port by holding an abstract socket named after it.
bool claim_port(uint16_t port) {
  sockaddr_un name{.sun_family = AF_UNIX};
  fmt::format_to(name.sun_path + 1, "uf-test-port-{}", port);
  const int claim = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (bind(claim, reinterpret_cast<sockaddr*>(&name), sizeof name) == 0) return true;
  close(claim);
  return false;
}

bool can_listen_on(uint16_t port) {
  sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
  const int probe = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const bool bound = bind(probe, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0;
  close(probe);
  return bound;
}

}  // namespace

Process::Process(const Words& words, std::string_view input) : name_(words.at(0)) {
  const std::array paths = {files_.write("in", input), files_.write("out", ""),
                            files_.write("err", "")};
  std::vector<char*> arguments;
  for (const std::string& word : words) arguments.push_back(const_cast<char*>(word.c_str()));
  arguments.push_back(nullptr);
  const bool on_main_thread = gettid() == getpid();
  id_ = fork();
  if (id_ < 0) fail("cannot start {}", name_);
  if (id_ > 0) return;
  // A test that crashes leaves nothing running. The signal is tied to the starting thread.
  if (on_main_thread) prctl(PR_SET_PDEATHSIG, SIGKILL);
  std::signal(SIGPIPE, SIG_DFL);
  for (int fd = 0; fd < 3; ++fd) {
    dup2(open(paths[fd].c_str(), O_CLOEXEC | (fd == 0 ? O_RDONLY : O_WRONLY | O_APPEND)), fd);
  }
  execvp(arguments[0], arguments.data());
  _exit(127);
}

// Many tests expect processes to die, so a sanitizer's report must fail them by itself.
Process::~Process() {
  kill();
  std::ifstream log(files_.path("err"));
  for (std::string line; std::getline(log, line);) {
    if (line.find("Sanitizer") != std::string::npos ||
        line.find(": runtime error: ") != std::string::npos) {
      std::string rest;
      std::getline(log, rest, '\0');
      FAIL_CHECK(fmt::format("{} has a sanitizer's report:\n{}\n{}", name_, line, rest));
    }
  }
}

bool Process::running() {
  int status = 0;
  if (!status_ && waitpid(id_, &status, WNOHANG) == id_) {
    status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  return !status_;
}

std::string Process::wait_until_ready(std::chrono::seconds limit) {
  std::string ready;
  const auto ready_or_ended = [&] {
    const Words lines = split_at(out(), '\n');
    for (size_t i = 0; i + 1 < lines.size(); ++i) {
      if (lines[i].starts_with("ready")) ready = lines[i];
    }
    return !ready.empty() || !running();
  };
  eventually(ready_or_ended, limit);
  if (ready.empty()) fail("{} did not become ready:\n{}", name_, err());
  return ready;
}

Outcome Process::wait(std::chrono::seconds limit) {
  if (!eventually([&] { return !running(); }, limit)) fail("{} did not end:\n{}", name_, err());
  return {*status_, out(), err()};
}

Outcome Process::stop() {
  signal(SIGTERM);
  return wait();
}

void Process::kill() {
  signal(SIGKILL);
  eventually([&] { return !running(); });
}

void Process::signal(int number) const {
  if (!status_) ::kill(id_, number);
}

Outcome run(const Words& words, std::string_view input) { return Process(words, input).wait(); }

Outcome ufctl(Words words, std::string_view input) {
  words.insert(words.begin(), program("ufctl"));
  return run(words, input);
}

std::string free_address() {
  // Below the range from which the kernel draws ports for outgoing connections.
  std::uniform_int_distribution<uint16_t> ports(15'000, 32'000);
  std::random_device random;
  for (int tries = 0; tries < 1000; ++tries) {
    const uint16_t port = ports(random);
    if (claim_port(port) && can_listen_on(port)) return fmt::format("127.0.0.1:{}", port);
  }
  fail("found no free port");
}

bool eventually(const std::function<bool()>& condition, std::chrono::seconds limit) {
  const auto deadline = std::chrono::steady_clock::now() + limit;
  for (auto pause = 1ms; !condition(); pause = std::min(pause * 2, 20ms)) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(pause);
  }
  return true;
}

}  // namespace uf::test

#include "tools/ufctl/temporary_directory.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <filesystem>

#include "libuf/base/check.h"

namespace uf::ctl {

// A child process waits for a pipe from its parent to close, which even SIGKILL cannot prevent.
TemporaryDirectory::TemporaryDirectory()
    : path_(std::filesystem::temp_directory_path() / "ufstore-XXXXXX") {
  std::array<int, 2> ends{};
  if (mkdtemp(path_.data()) == nullptr || pipe2(ends.data(), O_CLOEXEC) != 0 ||
      (cleaner_ = fork()) < 0) {
    fail("cannot create {}: {}; set TMPDIR, or give --data", path_, std::strerror(errno));
  }
  if (cleaner_ == 0) {
    setsid();  // Out of the reach of Ctrl-C.
    dup2(ends[0], STDIN_FILENO);
    close_range(STDOUT_FILENO, ~0U, 0);
    char unused = 0;
    while (read(STDIN_FILENO, &unused, 1) < 0 && errno == EINTR) {
    }
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
    _exit(0);
  }
  close(ends[0]);
  lifeline_ = ends[1];
}

TemporaryDirectory::~TemporaryDirectory() {
  close(lifeline_);
  waitpid(cleaner_, nullptr, 0);
}

}  // namespace uf::ctl

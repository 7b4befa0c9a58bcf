#include "tools/input/text/byte_source.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/input/text/decompress.h"

namespace uf::input {
namespace {

[[noreturn]] void fail_to_read(std::string_view name) {
  const char* cause = std::strerror(errno);
  fail("cannot read {}: {}", printable(name), cause);
}

class FileSource : public ByteSource {
 public:
  explicit FileSource(const std::string& path)
      : name_(path == "-" ? "standard input" : printable(path)),
        file_(path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (file_ < 0) fail_to_read(name_);
  }
  FileSource(const FileSource&) = delete;
  FileSource& operator=(const FileSource&) = delete;
  ~FileSource() override { ::close(file_); }

  size_t read(std::span<char> buffer) override {
    while (true) {
      const ssize_t count = ::read(file_, buffer.data(), buffer.size());
      if (count >= 0) {
        bytes_read_ += count;
        return count;
      }
      if (errno != EINTR && errno != EAGAIN) fail_to_read(name_);
      wait(std::chrono::seconds(1));
    }
  }

  bool wait(std::chrono::milliseconds limit) override {
    pollfd request{.fd = file_, .events = POLLIN};
    return ::poll(&request, 1, static_cast<int>(std::max<int64_t>(limit.count(), 0))) != 0;
  }

  const std::string& name() const override { return name_; }
  uint64_t stored_bytes_read() const override { return bytes_read_; }

  std::optional<int> descriptor() const override {
    struct stat status {};
    const bool is_ordinary = ::fstat(file_, &status) == 0 && S_ISREG(status.st_mode);
    return is_ordinary ? std::optional(file_) : std::nullopt;
  }

 private:
  std::string name_;
  int file_;
  uint64_t bytes_read_ = 0;
};

class MemorySource : public ByteSource {
 public:
  MemorySource(std::string contents, std::string name)
      : contents_(std::move(contents)), name_(std::move(name)) {}

  size_t read(std::span<char> buffer) override {
    const size_t count = contents_.copy(buffer.data(), buffer.size(), position_);
    position_ += count;
    return count;
  }

  bool wait(std::chrono::milliseconds) override { return true; }
  const std::string& name() const override { return name_; }
  uint64_t stored_bytes_read() const override { return position_; }

 private:
  std::string contents_;
  std::string name_;
  size_t position_ = 0;
};

}  // namespace

std::unique_ptr<ByteSource> open_bytes(const std::string& path) {
  return decompressed(std::make_unique<FileSource>(path));
}

std::unique_ptr<ByteSource> memory_bytes(std::string contents, std::string name) {
  return decompressed(std::make_unique<MemorySource>(std::move(contents), std::move(name)));
}

std::optional<uint64_t> stored_size(std::span<const std::string> paths) {
  uint64_t total = 0;
  bool known = true;
  for (const std::string& path : paths) {
    struct stat status {};
    const bool found =
        path == "-" ? ::fstat(STDIN_FILENO, &status) == 0
                    : ::access(path.c_str(), R_OK) == 0 && ::stat(path.c_str(), &status) == 0;
    if (!found) fail_to_read(path);
    if (S_ISDIR(status.st_mode)) fail("{} is a folder: name the files in it", printable(path));
    known = known && S_ISREG(status.st_mode);
    total += status.st_size;
  }
  return known ? std::optional(total) : std::nullopt;
}

}  // namespace uf::input

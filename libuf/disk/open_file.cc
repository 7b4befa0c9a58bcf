#include "libuf/disk/open_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>

#include "libuf/base/system_failure.h"

namespace uf {

OpenFile::OpenFile(std::filesystem::path path, int open_flags)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), open_flags | O_CLOEXEC, 0644)) {
  if (descriptor_ < 0) fail_with(errno);
}

OpenFile::~OpenFile() { close(descriptor_); }

std::string OpenFile::read_start() const {
  std::string bytes(512, '\0');
  const ssize_t count = pread(descriptor_, bytes.data(), bytes.size(), 0);
  if (count < 0) fail_with(errno);
  bytes.resize(count);
  return bytes;
}

void OpenFile::write_start(std::string_view bytes) const {
  for (size_t done = 0; done < bytes.size();) {
    const ssize_t count =
        pwrite(descriptor_, bytes.data() + done, bytes.size() - done, static_cast<off_t>(done));
    if (count < 0) fail_with(errno);
    done += count;
  }
}

void OpenFile::sync() const {
  // EINVAL is from a file system that has nothing to sync.
  if (fsync(descriptor_) != 0 && errno != EINVAL) fail_with(errno);
}

void OpenFile::fail_with(int code) const {
  throw system_failure("cannot use " + path_.string(), code);
}

bool file_exists(const std::filesystem::path& path) {
  std::error_code error;
  const bool exists = std::filesystem::exists(path, error);
  if (error) throw system_failure("cannot use " + path.parent_path().string(), error.value());
  return exists;
}

}  // namespace uf

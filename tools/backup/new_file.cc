#include "tools/backup/new_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstring>

#include "libuf/base/check.h"

namespace uf::backup {

NewFile::NewFile(std::filesystem::path path)
    : path_(std::move(path)),
      descriptor_(open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail_to_write();
}

NewFile::~NewFile() {
  close(descriptor_);
  if (!kept_) unlink(path_.c_str());
}

void NewFile::append(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
    if (written < 0) fail_to_write();
    bytes.remove_prefix(written);
  }
}

void NewFile::sync() {
  if (fsync(descriptor_) != 0) fail_to_write();
  for (auto above = std::filesystem::canonical(path_); above.has_relative_path();) {
    above = above.parent_path();
    const int directory = open(above.c_str(), O_RDONLY | O_CLOEXEC);
    if (directory < 0) return;  // One that is closed to us was not made by us.
    const bool synced = fsync(directory) == 0 || errno == EINVAL || errno == EROFS;
    close(directory);
    if (!synced) fail_to_write();
  }
}

void NewFile::fail_to_write() const {
  const char* cause = std::strerror(errno);
  fail("cannot write {}: {}", path_.string(), cause);
}

}  // namespace uf::backup

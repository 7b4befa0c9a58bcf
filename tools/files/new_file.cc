#include "tools/files/new_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>

#include "libuf/base/check.h"

namespace uf::files {

NewFile::NewFile(std::filesystem::path path, std::filesystem::perms mode)
    : path_(std::move(path)),
      descriptor_(
          open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, static_cast<mode_t>(mode))) {
  if (descriptor_ < 0) fail_to_write();
}

NewFile::NewFile(std::filesystem::path path, Device)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), O_WRONLY | O_CLOEXEC)), kept_(true) {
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
    if (!sync_folder(above)) return;
  }
}

void NewFile::keep_as(const std::filesystem::path& path) {
  if (struct stat old{}; stat(path.c_str(), &old) == 0) {
    // Only root can give a file away, but anyone can give it to one of their groups.
    const bool has_group = fchown(descriptor_, old.st_uid, old.st_gid) == 0 ||
                           fchown(descriptor_, -1, old.st_gid) == 0;
    const mode_t mode = old.st_mode & (has_group ? 0777 : 0707);
    if (fchmod(descriptor_, mode) != 0 && errno != EPERM) fail_to_write();
  }
  if (fsync(descriptor_) != 0 || rename(path_.c_str(), path.c_str()) != 0) fail_to_write();
  path_ = path;
  kept_ = true;
  sync_folder(std::filesystem::absolute(path).parent_path());
}

// False if the folder is closed to us, and so was not made by us.
bool NewFile::sync_folder(const std::filesystem::path& folder) const {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  const bool synced = fsync(descriptor) == 0 || errno == EINVAL || errno == EROFS;
  close(descriptor);
  if (!synced) fail_to_write();
  return true;
}

void NewFile::fail_to_write() const {
  const char* cause = std::strerror(errno);
  fail("cannot write {}: {}", path_.string(), cause);
}

}  // namespace uf::files

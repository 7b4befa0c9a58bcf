#include "tools/files/scratch_file.h"

#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf::files {

ScratchFile::ScratchFile() {
  const char* chosen = std::getenv("TMPDIR");
  directory_ = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
  std::string path = directory_ + "/ufctl-XXXXXX";
  descriptor_ = mkstemp(path.data());
  if (descriptor_ < 0) fail_to("create");
  unlink(path.c_str());
}

ScratchFile::~ScratchFile() { close(descriptor_); }

void ScratchFile::append(const void* bytes, size_t size) {
  write(size_, bytes, size);
  size_ += size;
}

void ScratchFile::write(uint64_t offset, const void* bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t count = pwrite(descriptor_, static_cast<const char*>(bytes) + done, size - done,
                                 static_cast<off_t>(offset + done));
    if (count < 0 && errno != EINTR) fail_to("write");
    if (count > 0) done += count;
  }
}

void ScratchFile::read(uint64_t offset, void* bytes, size_t size) const {
  for (size_t done = 0; done < size;) {
    const ssize_t count = pread(descriptor_, static_cast<char*>(bytes) + done, size - done,
                                static_cast<off_t>(offset + done));
    UF_CHECK(count != 0);
    if (count < 0 && errno != EINTR) fail_to("read");
    if (count > 0) done += count;
  }
}

void ScratchFile::fail_to(std::string_view verb) const {
  const char* cause = std::strerror(errno);
  fail("cannot {} a temporary file in {}: {}. Set TMPDIR to a folder with room for the data", verb,
       quote(directory_), cause);
}

}  // namespace uf::files

#include "libuf/base/descriptors.h"

#include <sys/resource.h>

#include "libuf/base/check.h"

namespace uf {
namespace {

rlimit limits() {
  rlimit files{};
  UF_CHECK(getrlimit(RLIMIT_NOFILE, &files) == 0);
  return files;
}

}  // namespace

uint64_t descriptor_limit() { return limits().rlim_cur; }

void raise_descriptor_limit() {
  rlimit files = limits();
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);  // If a sandbox forbids it, the old limit stands.
}

void require_descriptors(uint64_t count, std::string_view user) {
  if (descriptor_limit() < count) raise_descriptor_limit();
  if (descriptor_limit() >= count) return;
  fail(ErrorKind::kLimit, "{} needs {} open files, but the limit is {}; {}", user, count,
       descriptor_limit(), kHowToRaiseDescriptorLimit);
}

}  // namespace uf

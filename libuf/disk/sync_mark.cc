#include "libuf/disk/sync_mark.h"

#include <fcntl.h>
#include <xxhash.h>

#include "libuf/base/bytes.h"
#include "libuf/base/log.h"

namespace uf {
namespace {

constexpr const char* kMarkName = "SYNCED";
constexpr size_t kMarkBytes = 16;

std::string big_endian(uint64_t number) { return ordered_key(0, number).substr(1); }

std::string encode_mark(uint64_t commit) {
  const std::string number = big_endian(commit);
  return number + big_endian(XXH3_64bits(number.data(), number.size()));
}

}  // namespace

std::optional<uint64_t> SyncMark::read(const std::filesystem::path& directory) {
  const auto path = directory / kMarkName;
  if (!file_exists(path)) return {};
  const std::string bytes = OpenFile(path, O_RDONLY).read_start();
  if (bytes.size() >= kMarkBytes) {
    const uint64_t commit = ByteReader(bytes, kMarkName).ordered();
    if (bytes.starts_with(encode_mark(commit))) return commit;
  }
  // An empty one is left by a crash or a full disk just as it was made.
  if (!bytes.empty())
    log::warning("{} is damaged, so the end of the log goes unchecked this once", path.string());
  return {};
}

SyncMark::SyncMark(const std::filesystem::path& directory, uint64_t commit)
    : file_(directory / kMarkName, O_RDWR | O_CREAT) {
  const std::string before = file_.read_start();
  if (before == encode_mark(commit)) return;
  write(commit);
  sync();
  if (before.empty()) OpenFile(directory, O_RDONLY).sync();
}

void SyncMark::write(uint64_t commit) const { file_.write_start(encode_mark(commit)); }

}  // namespace uf

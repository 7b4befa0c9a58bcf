#include "tools/backup/part_file.h"

#include <uf/limits.h>
#include <xxhash.h>

#include "libuf/compression/zstd.h"

namespace uf::backup {
namespace {

constexpr char kBlockMark = 'B';
constexpr size_t kHeadBytes = 9;
constexpr size_t kMaxBlockBytes = 2 * kMaxRequestBytes;

// Each piece's hash seeds the next one's.
void account(Part& part, std::string_view piece) {
  part.bytes += piece.size();
  part.checksum = XXH3_64bits_withSeed(piece.data(), piece.size(), part.checksum);
}

}  // namespace

PartWriter::PartWriter(const std::filesystem::path& directory, uint64_t node)
    : file_(part_path(directory, node)), part_{node} {}

void PartWriter::append(std::string_view effects) {
  if (effects.empty()) return;
  const std::string frame = zstd_compress(effects, ZstdLevel::kFast);
  UF_CHECK(std::max(frame.size(), effects.size()) <= kMaxBlockBytes);
  const std::string head = ordered_key(kBlockMark, frame.size());
  account(part_, head);
  account(part_, frame);
  file_.append(head + frame);
}

Part PartWriter::finish() {
  file_.sync();
  return part_;
}

PartReader::PartReader(const std::filesystem::path& directory, const Part& part)
    : path_(part_path(directory, part.node)), file_(path_, std::ios::binary), expected_(part) {
  std::error_code error;
  const uintmax_t size = std::filesystem::file_size(path_, error);
  if (error || !file_) damaged(error ? error.message() : "it cannot be opened");
  if (size != part.bytes) damaged(fmt::format("it has {} bytes, not {}", size, part.bytes));
}

bool PartReader::next(Effect& effect) {
  while (true) {
    try {
      if (effects_.next(effect)) return true;
    } catch (const Error& error) {
      damaged(error.message());
    }
    if (seen_.bytes == expected_.bytes) break;
    read_block();
  }
  if (seen_.checksum != expected_.checksum) damaged("its checksum does not match");
  return false;
}

void PartReader::read_block() {
  const std::string frame = read_bytes(number_in_key(read_bytes(kHeadBytes)));
  std::optional<std::string> block = zstd_expand(frame, kMaxBlockBytes);
  if (!block) damaged("a block cannot be unpacked");
  block_ = std::move(*block);
  effects_ = EffectReader(block_);
}

std::string PartReader::read_bytes(uint64_t count) {
  if (count > std::min(kMaxBlockBytes, expected_.bytes - seen_.bytes))
    damaged("a block runs past the end");
  std::string bytes(count, '\0');
  if (!file_.read(bytes.data(), std::ssize(bytes))) damaged("it cannot be read");
  account(seen_, bytes);
  return bytes;
}

void PartReader::damaged(std::string_view how) const {
  fail("the backup's file {} is damaged: {}; use another backup", path_.string(), how);
}

}  // namespace uf::backup

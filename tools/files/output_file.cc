#include "tools/files/output_file.h"

#define ZLIB_CONST
#include <zlib.h>

#include "libuf/base/check.h"
#include "libuf/compression/zstd.h"

namespace uf::files {
namespace {

namespace fs = std::filesystem;

// Both formats let whole streams follow one another, so each buffer becomes one.
constexpr size_t kBufferBytes = size_t{4} << 20;

std::string gzip(std::string_view bytes) {
  constexpr int kWindowWithGzipHeader = 15 + 16;
  constexpr int kDefaultMemoryLevel = 8;
  z_stream stream{};
  UF_CHECK(deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, kWindowWithGzipHeader,
                        kDefaultMemoryLevel, Z_DEFAULT_STRATEGY) == Z_OK);
  std::string packed(deflateBound(&stream, bytes.size()), '\0');
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = bytes.size();
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  UF_CHECK(deflate(&stream, Z_FINISH) == Z_STREAM_END);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

std::string zstd(std::string_view bytes) { return zstd_compress(bytes, ZstdLevel::kUsual); }

}  // namespace

OutputFile::OutputFile(const fs::path& path) {
  if (path.extension() == ".gz") compress_ = gzip;
  if (path.extension() == ".zst") compress_ = zstd;
  const fs::file_status old = fs::status(path);
  if (fs::exists(old) && !fs::is_regular_file(old)) {
    file_.emplace(path, NewFile::Device());
    return;
  }
  final_path_ = fs::weakly_canonical(path);
  const fs::path partial =
      final_path_.parent_path() / ("." + final_path_.filename().string() + ".partial");
  std::error_code absent;
  fs::remove(partial, absent);  // A killed run's.
  // What replaces a private file must be private from its first byte.
  file_.emplace(partial, fs::perms(fs::exists(old) ? 0600 : 0666));
}

void OutputFile::write(std::string_view bytes) {
  if (buffer_.size() >= kBufferBytes) flush();
  buffer_ += bytes;
}

void OutputFile::flush() {
  if (compress_ != nullptr) buffer_ = compress_(buffer_);
  file_->append(buffer_);
  buffer_.clear();
}

void OutputFile::finish() {
  flush();
  if (!final_path_.empty()) file_->keep_as(final_path_);
  file_.reset();
}

std::optional<std::string> input_at_risk(const fs::path& output,
                                         std::span<const std::string> inputs) {
  std::error_code missing;
  const fs::path target = fs::weakly_canonical(fs::absolute(output), missing);
  for (const std::string& input : inputs) {
    for (fs::path at = target; at.has_relative_path(); at = at.parent_path()) {
      if (fs::equivalent(at, input, missing)) return input;
    }
  }
  return {};
}

}  // namespace uf::files

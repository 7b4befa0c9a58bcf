#include "tools/dedup/output_file.h"

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

#include <cerrno>
#include <cstring>
#include <utility>

#include "libuf/base/check.h"

namespace uf::dedup {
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

std::string zstd(std::string_view bytes) {
  std::string packed(ZSTD_compressBound(bytes.size()), '\0');
  const size_t size =
      ZSTD_compress(packed.data(), packed.size(), bytes.data(), bytes.size(), ZSTD_CLEVEL_DEFAULT);
  UF_CHECK(ZSTD_isError(size) == 0);
  packed.resize(size);
  return packed;
}

}  // namespace

OutputFile::OutputFile(const fs::path& path) : path_(path) {
  if (path.extension() == ".gz") compress_ = gzip;
  if (path.extension() == ".zst") compress_ = zstd;
  if (!fs::exists(path) || fs::is_regular_file(path)) {
    path_ = fs::weakly_canonical(path);
    draft_ = path_.parent_path() / ("." + path_.filename().string() + ".partial");
  }
  file_ = std::fopen((draft_.empty() ? path_ : draft_).c_str(), "wb");
  if (file_ == nullptr) fail_to_write();
}

OutputFile::~OutputFile() {
  if (file_ != nullptr) std::fclose(file_);
  if (!draft_.empty()) std::remove(draft_.c_str());
}

void OutputFile::write(std::string_view bytes) {
  if (buffer_.size() >= kBufferBytes) flush();
  buffer_ += bytes;
}

void OutputFile::flush() {
  if (compress_ != nullptr) buffer_ = compress_(buffer_);
  if (std::fwrite(buffer_.data(), 1, buffer_.size(), file_) != buffer_.size()) fail_to_write();
  buffer_.clear();
}

void OutputFile::finish() {
  flush();
  if (std::fclose(std::exchange(file_, nullptr)) != 0) fail_to_write();
  if (!draft_.empty() && std::rename(draft_.c_str(), path_.c_str()) != 0) fail_to_write();
  draft_.clear();
}

void OutputFile::fail_to_write() const {
  const char* cause = std::strerror(errno);
  fail("cannot write {}: {}", path_.string(), cause);
}

}  // namespace uf::dedup

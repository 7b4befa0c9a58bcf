#include "tools/input/text/decompress.h"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "libuf/base/check.h"
#include "libuf/compression/zstd.h"

namespace uf::input {
namespace {

using namespace std::string_view_literals;

constexpr size_t kMagicBytes = 8;
constexpr size_t kInputBytes = 128 * 1024;

// Hands out the bytes that were read to recognise the file, and then the rest.
class Plain : public ByteSource {
 public:
  Plain(std::unique_ptr<ByteSource> stored, std::string head)
      : stored_(std::move(stored)), buffer_(std::move(head)), input_(buffer_) {}

  size_t read(std::span<char> buffer) override {
    if (input_.empty()) return stored_->read(buffer);
    const size_t count = input_.copy(buffer.data(), buffer.size());
    input_.remove_prefix(count);
    return count;
  }

  bool wait(std::chrono::milliseconds limit) override {
    return !input_.empty() || stored_->wait(limit);
  }
  const std::string& name() const override { return stored_->name(); }
  uint64_t stored_bytes_read() const override { return stored_->stored_bytes_read(); }
  std::optional<int> descriptor() const override { return stored_->descriptor(); }

 protected:
  std::unique_ptr<ByteSource> stored_;
  std::string buffer_;
  std::string_view input_;  // The unused part of buffer_.
};

// Reads any number of compressed frames, back to back.
class Compressed : public Plain {
 public:
  using Plain::Plain;

  size_t read(std::span<char> buffer) override {
    while (true) {
      if (!input_.empty() || inside_frame_) {
        if (const size_t count = expand(buffer); count > 0) return count;
        if (!input_.empty()) continue;
      }
      buffer_.resize(kInputBytes);
      input_ = {buffer_.data(), stored_->read(buffer_)};
      if (!input_.empty()) continue;
      if (inside_frame_) fail("{}: the compressed data is cut short; copy the file again", name());
      return 0;
    }
  }

  std::optional<int> descriptor() const override { return {}; }

 protected:
  // Uses some of input_, updates inside_frame_, and returns how much it wrote.
  virtual size_t expand(std::span<char> output) = 0;

  bool inside_frame_ = false;
};

class Gzip : public Compressed {
 public:
  Gzip(std::unique_ptr<ByteSource> stored, std::string head)
      : Compressed(std::move(stored), std::move(head)) {
    constexpr int kExpectGzipHeader = 16;
    UF_CHECK(inflateInit2(&stream_, MAX_WBITS + kExpectGzipHeader) == Z_OK);
  }
  ~Gzip() override { inflateEnd(&stream_); }

 private:
  size_t expand(std::span<char> output) override {
    if (!inside_frame_) {  // Tape and block devices pad a file with zeros.
      input_.remove_prefix(std::min(input_.find_first_not_of('\0'), input_.size()));
      if (input_.empty()) return 0;
    }
    const auto room = static_cast<uInt>(std::min<size_t>(output.size(), UINT32_MAX));
    stream_.next_in = reinterpret_cast<const Bytef*>(input_.data());
    stream_.avail_in = input_.size();
    stream_.next_out = reinterpret_cast<Bytef*>(output.data());
    stream_.avail_out = room;
    const int result = inflate(&stream_, Z_NO_FLUSH);
    if (result != Z_OK && result != Z_STREAM_END && result != Z_BUF_ERROR) {
      fail("{}: the gzip data is damaged: {}", name(), stream_.msg ? stream_.msg : zError(result));
    }
    input_.remove_prefix(input_.size() - stream_.avail_in);
    const size_t count = room - stream_.avail_out;
    inside_frame_ = result != Z_STREAM_END;
    if (!inside_frame_) inflateReset(&stream_);
    return count;
  }

  z_stream stream_{};
};

class Zstd : public Compressed {
 public:
  using Compressed::Compressed;

 private:
  size_t expand(std::span<char> output) override {
    try {
      const size_t count = stream_.expand(input_, output);
      inside_frame_ = stream_.is_inside_frame();
      return count;
    } catch (const Error& error) {
      fail("{}: {}", name(), error.message());
    }
  }

  ZstdStream stream_;
};

void refuse_other_formats(std::string_view head, const std::string& name) {
  static constexpr auto kFormats = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"PK\x03\x04", "a zip archive or an Excel workbook: unzip it, or save it as CSV"},
      {"\xD0\xCF\x11\xE0", "an Excel workbook: save it as CSV"},
      {"ARROW1\0"sv, "an Arrow file: write it as Parquet, CSV or JSON Lines"},
      {"\xFD"
       "7zXZ",
       "compressed with xz: pipe it through xzcat and read -"},
      {"BZh91AY&", "compressed with bzip2: pipe it through bzcat and read -"},
      {"\x04\x22\x4D\x18", "compressed with lz4: pipe it through lz4cat and read -"},
  });
  for (const auto& [magic, advice] : kFormats) {
    if (head.starts_with(magic)) fail("{} is {}", name, advice);
  }
}

}  // namespace

std::unique_ptr<ByteSource> decompressed(std::unique_ptr<ByteSource> stored) {
  std::string head;
  // No magic holds a line end, so a short first line on a slow pipe need not wait for more.
  while (head.size() < kMagicBytes && head.find('\n') == std::string::npos) {
    std::array<char, kMagicBytes> more{};
    const size_t count = stored->read(more);
    if (count == 0) break;
    head.append(more.data(), count);
  }
  if (head.starts_with("\x1F\x8B")) return std::make_unique<Gzip>(std::move(stored), head);
  // The second is a skippable frame, which pzstd writes first.
  if (head.starts_with("\x28\xB5\x2F\xFD") || head.starts_with("\x50\x2A\x4D\x18")) {
    return std::make_unique<Zstd>(std::move(stored), head);
  }
  refuse_other_formats(head, stored->name());
  return std::make_unique<Plain>(std::move(stored), head);
}

}  // namespace uf::input

#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

struct ZSTD_DCtx_s;

namespace uf {

enum class ZstdLevel { kFast = 1, kUsual = 3 };

// One Zstandard frame, with its size and a checksum.
std::string zstd_compress(std::string_view bytes, ZstdLevel level);
// The contents of one frame that states its size. Nothing if it is damaged or too large.
std::optional<std::string> zstd_expand(std::string_view frame, size_t max_bytes);

// Expands any number of frames, piece by piece.
class ZstdStream {
 public:
  ZstdStream();
  ZstdStream(const ZstdStream&) = delete;
  ZstdStream& operator=(const ZstdStream&) = delete;
  ~ZstdStream();

  // Removes what it used from `input`, and returns how much it wrote. Throws uf::Error.
  size_t expand(std::string_view& input, std::span<char> output);
  bool is_inside_frame() const { return inside_frame_; }

 private:
  ZSTD_DCtx_s* context_;
  bool inside_frame_ = false;
};

}  // namespace uf

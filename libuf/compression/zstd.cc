#include "libuf/compression/zstd.h"

#include <zstd.h>
#include <zstd_errors.h>

#include <memory>

#include "libuf/base/check.h"

namespace uf {

std::string zstd_compress(std::string_view bytes, ZstdLevel level) {
  const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(),
                                                                     ZSTD_freeCCtx);
  if (!context) throw std::bad_alloc();
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, static_cast<int>(level));
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
  std::string frame(ZSTD_compressBound(bytes.size()), '\0');
  const size_t size =
      ZSTD_compress2(context.get(), frame.data(), frame.size(), bytes.data(), bytes.size());
  if (ZSTD_isError(size) != 0)
    throw std::bad_alloc();  // With room for the bound, nothing else fails.
  frame.resize(size);
  return frame;
}

std::optional<std::string> zstd_expand(std::string_view frame, size_t max_bytes) {
  const uint64_t size = ZSTD_getFrameContentSize(frame.data(), frame.size());
  if (size > max_bytes) return {};  // So are the values that stand for errors.
  std::string bytes(size, '\0');
  if (ZSTD_decompress(bytes.data(), size, frame.data(), frame.size()) != size) return {};
  return bytes;
}

ZstdStream::ZstdStream() : context_(ZSTD_createDCtx()) {
  constexpr int kMaxWindowLog = 31;  // Large public dumps are made with zstd --long=31.
  if (context_ == nullptr) throw std::bad_alloc();
  ZSTD_DCtx_setParameter(context_, ZSTD_d_windowLogMax, kMaxWindowLog);
}

ZstdStream::~ZstdStream() { ZSTD_freeDCtx(context_); }

size_t ZstdStream::expand(std::string_view& input, std::span<char> output) {
  ZSTD_inBuffer in{input.data(), input.size(), 0};
  ZSTD_outBuffer out{output.data(), output.size(), 0};
  const size_t result = ZSTD_decompressStream(context_, &out, &in);
  if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation) {
    fail("there is not enough memory for its zstd window, of up to 2 GiB");
  }
  if (ZSTD_isError(result) != 0) fail("the zstd data is damaged: {}", ZSTD_getErrorName(result));
  input.remove_prefix(in.pos);
  inside_frame_ = result != 0;
  return out.pos;
}

}  // namespace uf

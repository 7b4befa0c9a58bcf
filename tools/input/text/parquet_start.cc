#include "tools/input/text/parquet_start.h"

#include <cstdint>

#include "libuf/base/check.h"

namespace uf::input {
namespace {

constexpr std::string_view kMagic = "PAR1";
constexpr std::string_view kEncryptedMagic = "PARE";

bool is_binary(char c) {
  return static_cast<uint8_t>(c) < ' ' && c != '\t' && c != '\r' && c != '\n';
}

}  // namespace

bool starts_as_parquet(std::string_view head, std::string_view name) {
  if (!name.ends_with(".parquet")) {
    // Text may start with PAR1 too, which is a gene.
    return head.starts_with(kMagic) && head.size() > kMagic.size() &&
           is_binary(head[kMagic.size()]);
  }
  if (head.starts_with(kMagic)) return true;
  if (head.empty()) fail("{} is empty, which no Parquet file is; copy or write it again", name);
  if (head.starts_with(kEncryptedMagic)) fail("{} is encrypted; write it without encryption", name);
  fail("{} does not start as Parquet does: it is damaged, or needs another name", name);
}

}  // namespace uf::input

#include "tools/parquet/write.h"

#include <algorithm>
#include <filesystem>

#include "libuf/base/check.h"
#include "tools/files/scratch_file.h"
#include "tools/parquet/database.h"

namespace uf::parquet {
namespace {

// A row group is held in memory, several times over, while it is written.
constexpr std::string_view kRowGroupBytes = "4MB";
constexpr uint64_t kCopyBytes = 1 << 20;

}  // namespace

void write(Database& database, const std::string& select, std::string_view codec,
           const ByteSink& sink) {
  const files::ScratchFile file;
  const std::string path = fmt::format("/proc/self/fd/{}", file.descriptor());
  const std::string copy = fmt::format(
      "COPY ({}) TO {} (FORMAT parquet, COMPRESSION {}, ROW_GROUP_SIZE_BYTES {}, "
      "USE_TMP_FILE false)",
      select, sql_text(path), sql_text(codec), sql_text(kRowGroupBytes));
  Query(database, copy, [](const std::string& cause) {
    return fmt::format("cannot write Parquet: {}. {}", cause,
                       cause.starts_with("IO Error") ? "Set TMPDIR to a folder with room for it"
                                                     : "An input may be damaged");
  }).next_chunk();

  const uint64_t size = std::filesystem::file_size(path);
  std::string block;
  for (uint64_t done = 0; done < size; done += block.size()) {
    block.resize(std::min(kCopyBytes, size - done));
    file.read(done, block.data(), block.size());
    sink(block);
  }
}

}  // namespace uf::parquet

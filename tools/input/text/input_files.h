#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "tools/input/text/options.h"

namespace uf::input {

struct InputFile {
  std::string path;
  InputOptions options;
};

// The files that these arguments name. A folder stands for its parts: the files in it and in its
// subfolders, in order of name, without hidden ones, bookkeeping and Markdown. A note that one part
// has drawn is not repeated for the others. Throws if a folder has no part.
std::vector<InputFile> list_files(std::span<const std::string> paths, const InputOptions& options);
std::vector<std::string> paths_of(std::span<const InputFile> files);

// Whether it is what Spark and its like leave beside the parts, such as _SUCCESS or _metadata.
bool is_bookkeeping(const std::filesystem::path& path);
// Warns if it is the log of a table whose folder also holds files that are no longer part of it.
void warn_of_table_log(const std::filesystem::path& path, const Notes& notes);

}  // namespace uf::input

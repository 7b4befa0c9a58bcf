#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "tools/files/new_file.h"

namespace uf::files {

// A file that takes its name only once it is whole and synced, so that neither an interrupted run
// nor a power cut leaves a result that is cut short. A name that ends in .gz or .zst has it
// compressed. Unless it is finished, it is discarded.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& path);

  void write(std::string_view bytes);
  void finish();

 private:
  void flush();

  std::filesystem::path final_path_;  // Empty for a device or a pipe, which is written directly.
  std::optional<NewFile> file_;
  std::string (*compress_)(std::string_view) = nullptr;
  std::string buffer_;
};

// The first input that is the output, or a folder in which it would lie.
std::optional<std::string> input_at_risk(const std::filesystem::path& output,
                                         std::span<const std::string> inputs);

}  // namespace uf::files

#pragma once

#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>

namespace uf::dedup {

// A file that takes its name only once it is whole, so that an interrupted run leaves no result
// that is cut short. A name that ends in .gz or .zst has it compressed.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();  // Discards the file unless it was finished.

  void write(std::string_view bytes);
  void finish();

 private:
  void flush();
  [[noreturn]] void fail_to_write() const;

  std::filesystem::path path_;
  std::filesystem::path draft_;  // Empty for a device or a pipe, which is written directly.
  std::string (*compress_)(std::string_view) = nullptr;
  std::FILE* file_ = nullptr;
  std::string buffer_;
};

}  // namespace uf::dedup

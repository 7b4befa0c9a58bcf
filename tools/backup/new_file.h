#pragma once

#include <filesystem>
#include <string_view>

namespace uf::backup {

// A file that did not exist before, and is removed again unless it is kept.
class NewFile {
 public:
  explicit NewFile(std::filesystem::path path);
  NewFile(const NewFile&) = delete;
  NewFile& operator=(const NewFile&) = delete;
  ~NewFile();

  void append(std::string_view bytes);
  void sync();  // Its contents, and the directories that lead to it.
  void keep() { kept_ = true; }

 private:
  [[noreturn]] void fail_to_write() const;

  std::filesystem::path path_;
  int descriptor_;
  bool kept_ = false;
};

}  // namespace uf::backup

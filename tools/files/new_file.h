#pragma once

#include <filesystem>
#include <string_view>

namespace uf::files {

// A file that did not exist before, and is removed again unless it is kept.
class NewFile {
 public:
  struct Device {};

  explicit NewFile(std::filesystem::path path,
                   std::filesystem::perms mode = std::filesystem::perms{0666});
  // Writes to a device or a pipe that exists, and is never removed.
  NewFile(std::filesystem::path path, Device);
  NewFile(const NewFile&) = delete;
  NewFile& operator=(const NewFile&) = delete;
  ~NewFile();

  void append(std::string_view bytes);
  void sync();  // Its contents, and the folders that lead to it.
  void keep() { kept_ = true; }
  // Syncs it and keeps it under another name in its folder. A file that has that name is replaced,
  // and passes on its mode, and its owner if we may set that.
  void keep_as(const std::filesystem::path& path);

 private:
  bool sync_folder(const std::filesystem::path& folder) const;
  [[noreturn]] void fail_to_write() const;

  std::filesystem::path path_;
  int descriptor_;
  bool kept_ = false;
};

}  // namespace uf::files

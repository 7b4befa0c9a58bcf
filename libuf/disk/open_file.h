#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace uf {

// One of our own small files beside a database, or a directory that is to be synced. Every failure
// is thrown with its cause.
class OpenFile {
 public:
  OpenFile(std::filesystem::path path, int open_flags);
  OpenFile(const OpenFile&) = delete;
  ~OpenFile();

  std::string read_start() const;  // The first few hundred bytes.
  void write_start(std::string_view bytes) const;
  void sync() const;

 private:
  [[noreturn]] void fail_with(int code) const;

  std::filesystem::path path_;
  int descriptor_;
};

// Unlike std::filesystem::exists, it throws an Error if there is no telling.
bool file_exists(const std::filesystem::path& path);

}  // namespace uf

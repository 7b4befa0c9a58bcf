#include "tests/damage/damage.h"

#include <algorithm>
#include <fstream>

#include "libuf/base/check.h"

namespace uf::test {

namespace fs = std::filesystem;

std::vector<fs::path> files_named(const fs::path& directory, std::string_view part) {
  std::vector<fs::path> files;
  for (const auto& file : fs::directory_iterator(directory)) {
    if (file.is_regular_file() && contains(file.path().filename().string(), part))
      files.push_back(file);
  }
  std::ranges::sort(files);
  return files;
}

fs::path newest_log(const fs::path& directory) {
  const std::vector<fs::path> logs = files_named(directory, ".log");
  if (logs.empty()) fail("{} has no log", directory.string());
  return logs.back();
}

std::map<fs::path, std::string> contents_of(const fs::path& directory) {
  std::map<fs::path, std::string> contents;
  for (const fs::path& file : files_named(directory, "")) contents[file] = read_file(file);
  return contents;
}

void overwrite(const fs::path& file, std::string_view bytes) {
  if (!(std::ofstream(file, std::ios::binary) << bytes << std::flush))
    fail("cannot write {}", file.string());
}

void flip_bit(const fs::path& file, size_t byte, int bit) {
  std::string bytes = read_file(file);
  bytes.at(byte) = static_cast<char>(bytes.at(byte) ^ (1 << bit));
  overwrite(file, bytes);
}

void flip_bit_in(const fs::path& directory, std::string_view bytes) {
  for (const fs::path& table : files_named(directory, ".sst")) {
    if (const size_t at = read_file(table).find(bytes); at != std::string::npos)
      return flip_bit(table, at, 0);
  }
  fail("no table in {} holds {}", directory.string(), bytes);
}

std::string random_letters(std::mt19937_64& random, size_t count) {
  std::string letters(count, ' ');
  for (char& letter : letters) letter = static_cast<char>('A' + random() % 58);
  return letters;
}

}  // namespace uf::test
